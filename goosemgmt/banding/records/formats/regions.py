"""The laboratory's codes for flyways and regions, from the ISO 3166 codes of its public release.

A place is numbered as 100 x flyway + region. A state that two flyways share is in the Central.
"""

_STATES = {
    1: "CT18 DC22 DE21 FL25 GA27 MA47 MD46 ME44 NC63 NH58 NJ59 NY61 PA72 RI77 SC80 VA88 VT87 WV90",
    2: "AL02 AR07 IA36 IL34 IN35 KY39 LA42 MI49 MN50 MO52 MS51 OH66 TN82 WI91",
    3: "CO17 KS38 MT53 ND64 NE54 NM60 OK67 SD81 TX83 WY92",
    4: "AZ06 CA14 ID33 NV55 OR69 UT85 WA89",
    5: "AK03",
    0: "HI96",
}
_PROVINCES = "AB04 BC11 MB45 NB56 NL57 NS65 NT43 NU40 ON68 PE75 QC76 SK79 YT93"

ELSEWHERE = 0
PLACES = {
    **{f"US-{s[:2]}": 100 * f + int(s[2:]) for f, line in _STATES.items() for s in line.split()},
    **{f"CA-{province[:2]}": 600 + int(province[2:]) for province in _PROVINCES.split()},
    **{"CA": 600, "MX": 748, "GL": 28, "RU": 98},
}
REGION_NAMES = {str(place % 100): iso for iso, place in PLACES.items() if place % 100}
