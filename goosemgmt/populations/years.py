"""Bare years, as people write them, and the seasons that they mean."""


def year_offset(timing: str, *, is_hunt: bool, closing_year: bool = False) -> int:
    """A series' bare year less its season.

    The spring hunt of 2019 closes season 2018, and the spring count of 2019 opens season 2019.
    """
    return int(timing == "spring" if is_hunt else timing == "winter" and closing_year)


def season_label(season: int) -> str:
    closing = season + 1
    return f"{season}–{closing % 100:02d}" if closing % 100 else f"{season}–{closing}"
