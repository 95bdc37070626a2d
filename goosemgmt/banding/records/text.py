"""Names for the laboratory's codes and the rules of selection, and the warnings about bands."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from goosemgmt.banding.records.arrays import FileNotice
from goosemgmt.banding.records.band_data import BandData
from goosemgmt.banding.records.file_summary import FileSummary
from goosemgmt.banding.records.selection import RULE_COLUMNS, Selection
from goosemgmt.core.figures import exact, format_season_runs
from goosemgmt.core.spreadsheets.sheet import column_letters
from goosemgmt.monitoring.errors import join_names
from goosemgmt.monitoring.tables import Text

_FLYWAYS: dict[int, Text] = {
    0: _("Elsewhere"),
    1: _("Atlantic"),
    2: _("Mississippi"),
    3: _("Central"),
    4: _("Pacific"),
    5: _("Alaska"),
    6: _("Canada"),
    7: _("Mexico"),
}
_MONTHS: dict[int, Any] = {
    **MONTHS,
    82: _("Summer"),
    83: _("Spring"),
    92: _("Winter"),
    93: _("Autumn"),
    94: _("Hunting season"),
    99: _("Unknown"),
}
_CODES: dict[str, dict[int, Text]] = {
    "age": {
        0: _("Unknown"),
        1: _("Adult (AHY)"),
        2: _("Young, flying (HY)"),
        3: _("Young (old code)"),
        4: _("Gosling (local)"),
        5: _("Yearling (SY)"),
        6: _("Two or older (ASY)"),
        7: _("Two (TY)"),
        8: _("Three or older (ATY)"),
    },
    "sex": {
        0: _("Unknown"),
        4: _("Male"),
        5: _("Female"),
        6: _("Male, sexed later"),
        7: _("Female, sexed later"),
    },
    "status": {2: _("Wild, moved"), 3: _("Wild, released where caught")},
    "marker": {
        0: _("Metal band only"),
        1: _("Coloured leg band"),
        2: _("Neck collar"),
        3: _("Reward band"),
        4: _("Control band"),
        7: _("Two metal bands"),
        14: _("Swabbed"),
        18: _("Blood sampled"),
    },
    "how": {0: _("Found dead"), 1: _("Shot"), **dict.fromkeys([66, 89, 99], _("Recaptured"))},
    **dict.fromkeys(["flyway", "met_flyway"], _FLYWAYS),
    **dict.fromkeys(["month", "met_month"], _MONTHS),
}
KINDS = {
    "bandings": _("Bandings"),
    "encounters": _("Encounters"),
    "events": _("Bandings and encounters"),
    "histories": _("MARK histories"),
}
LAYOUTS = {
    "gamebirds": _("GameBirds export"),
    "public_release": _("Public data release, or a request from the Bander Portal"),
    "retrieval": _("Retrieval file"),
}
NOTICES = {
    "hidden_sheet": _("The records are on a hidden sheet. They were read all the same."),
    "hidden_rows": _(
        "Rows that are hidden or filtered out were read like the others: %(number)s. To leave them"
        " out, delete them. Rows: %(places)s."
    ),
    "hidden_columns": _("Hidden columns were read like the others: %(places)s."),
    "covered": _(
        "Values that lie under a merged cell were not read, and count as empty. Rows: %(places)s."
    ),
    "seasons_survived": _(
        "Encounters whose number of hunting seasons survived contradicts their date, and which are"
        " placed by the date: %(number)s. Rows: %(places)s."
    ),
    "not_original_band": _(
        "Bandings that are not of a bird’s original band, such as replacements, and so add no bird:"
        " %(number)s. Rows: %(places)s."
    ),
    "banded_twice": _(
        "Bandings that repeat an earlier row’s band, and so add no bird: %(number)s. Rows:"
        " %(places)s."
    ),
    "incomplete_years": _(
        "Bandings from before 1960, which the laboratory keeps only for birds that were"
        " encountered again, and so are left out: %(number)s. Rows: %(places)s."
    ),
    "no_banding": _(
        "Encounters whose bird’s banding is not in the file, and so are not counted: %(number)s."
        " Rows: %(places)s."
    ),
    "encountered_only": _(
        "Nearly every bird in this file was encountered again, so it seems to lack those that"
        " never were. Only its encounters are kept. Import a file of all the bandings too."
    ),
}
GROUP_AGES = {
    "adult": _("Adults"),
    "yearling": _("Yearlings"),
    "young": _("Young"),
    "ignore": _("Leave it out"),
}
RULES = {
    "stored": _("In the files"),
    "species": _("Species"),
    "species_unchosen": _("No species is chosen"),
    "species_unmet": _("No encounter is of its species"),
    "repeated": _("Repeats another record"),
    "before_banding": _("Met before it was banded"),
    "dead_twice": _("Dead a second time"),
    "after_death": _("Met after its death"),
    "undated": _("No year of banding, or no number of birds"),
    "age_unknown": _("Unknown age"),
    "ages": _("Age"),
    "sexes": _("Sex"),
    "statuses": _("Status"),
    "banding_flyways": _("Flyway of banding"),
    "banding_regions": _("Province or state of banding"),
    "banding_months": _("Month of banding"),
    "latitude": _("Latitude of banding"),
    "longitude": _("Longitude of banding"),
    "year": _("Year of banding"),
    "how_obtained": _("How obtained"),
    "recaptures": _("Recaptured, but not in a later summer where it was banded"),
    "unplaceable": _("Its date gives no season"),
    "letter_dates": _("Dated only by the finder’s letter"),
    "recovery_months": _("Month of recovery"),
    "recovery_flyways": _("Flyway of recovery"),
    "recovery_regions": _("Province or state of recovery"),
    "no_encounters": _("Banded before the years that the encounters cover"),
    "unfinished": _("After the last complete season"),
    "rewards": _("Reward and control bands, used for the reporting rate"),
    "markers": _("Markers and reward bands"),
    "no_bandings": _("No banding of its year and age"),
    "too_many": _("More recoveries than birds banded"),
    "females_only": _("Females only, for causes of death"),
    "counted": _("Counted"),
}
_MAX_DROPPED_SHARE = 0.1


def code_name(column: str, code: int, names: dict[str, dict[str, str]]) -> str:
    """Return a code's label: our own name for it if there is one, or else the file's."""
    name = _CODES.get(column, {}).get(code) or names.get(column, {}).get(str(code))
    if name and column.endswith("month") and code <= 12:
        return str(name)
    return f"{name} ({code})" if name else gettext("Code %(code)s") % {"code": code}


def file_warnings(summary: FileSummary) -> list[str]:
    """Return the warnings for the preview of one file."""
    return [*map(_describe_notice, summary.notices), *_describe_contradictions(summary)]


def _describe_notice(notice: FileNotice) -> str:
    if notice.code == "hidden_columns":
        places = ", ".join(map(column_letters, notice.places))
    else:
        places = format_season_runs(notice.places, str)
    if notice.number > len(notice.places):
        places += ", …"
    return str(NOTICES[notice.code]) % {"number": exact(notice.number), "places": places}


def _describe_contradictions(summary: FileSummary) -> list[str]:
    sentence = gettext("%(rule)s, and so not counted: %(number)s. Rows: %(rows)s.")
    return [
        sentence
        % {
            "rule": RULES[contradiction.rule],
            "number": exact(contradiction.number),
            "rows": ", ".join(
                [
                    *map(str, contradiction.rows),
                    *["…"] * (contradiction.number > len(contradiction.rows)),
                ]
            ),
        }
        for contradiction in summary.contradictions
    ]


def band_warnings(bands: BandData) -> Iterator[str]:
    """Yield the warnings about a population's band data as a whole."""
    if bands.selection:
        yield from _selection_warnings(bands.selection, bands)
    if bands.assumed_zeros:
        sentence = gettext(
            "The table of recoveries has no value for %(number)s seasons of cohorts that it does"
            " follow. They are taken as zero; enter any that were not."
        )
        yield sentence % {"number": exact(bands.assumed_zeros)}
    if bands.unused_seasons:
        sentence = gettext(
            "Birds banded in %(years)s are not used, as the table of recoveries has no value for"
            " them. If none was recovered, enter a 0; without it the rates are too high."
        )
        yield sentence % {"years": format_season_runs(bands.unused_seasons, str)}
    ends = {s.last_season for s in bands.studies if any(h.recaptured for h in s.histories)}
    if len(ends) > 1:
        sentence = gettext(
            "The sources with live recaptures end in different years. The causes of death rest on"
            " the seasons up to %(year)s only."
        )
        yield sentence % {"year": min(ends)}
    alike = Counter((b.season, b.age, b.banded, b.direct_recoveries) for b in bands.bandings)
    if twins := sorted({key[0] for key, sources in alike.items() if sources > 1 and key[2]}):
        sentence = gettext(
            "Two sources give the very same numbers for %(years)s. If they are the same birds, they"
            " count twice: undo one of them."
        )
        yield sentence % {"years": format_season_runs(twins, str)}


def _never_encountered_warnings(selection: Selection) -> Iterator[str]:
    rules = {column: rule for rule, column in RULE_COLUMNS.items()} | {"year": "year"}
    for column, codes in selection.never_encountered.items():
        if column == "met_year":
            sentence = gettext(
                "Birds banded in %(years)s count, but the encounters begin later. If the export"
                " left out their first seasons, set the first year of banding."
            )
            yield sentence % {"years": format_season_runs(codes, str)}
            continue
        names = [code_name(column, code, selection.names) for code in codes]
        sentence = gettext(
            "Many counted birds have no encounter at all. %(rule)s: %(codes)s. If the export of"
            " encounters leaves them out, recovery rates are too low. If it codes them otherwise,"
            " do not select by that column."
        )
        listed = format_season_runs(codes, str) if column == "year" else join_names(names, 12, "; ")
        yield sentence % {"rule": RULES[rules[column]], "codes": listed}


def _selection_warnings(selection: Selection, bands: BandData) -> Iterator[str]:
    tallies = {tally.rule: tally for tally in selection.tallies}
    stored, counted = tallies["stored"], tallies["counted"]
    if not stored.encounters:
        yield gettext("There are bandings but no encounters, so none counts. Import them too.")
    elif not stored.bandings:
        yield gettext("There are encounters but no bandings, so none counts. Import them too.")
    if "species_unchosen" in tallies:
        yield gettext("The records are of several species. None counts until one is chosen.")
    if "species_unmet" in tallies and tallies["species_unmet"].birds:
        sentence = gettext(
            "%(number)s birds do not count, as no encounter is of their species. Import its"
            " encounters too."
        )
        yield sentence % {"number": exact(tallies["species_unmet"].birds)}
    if selection.species_assumed:
        yield gettext(
            "One file holds several species, and another does not say which it holds. The rates are"
            " right only if that one holds just those chosen; export it again with Sp. Num."
        )
    yield from _never_encountered_warnings(selection)
    if (
        (configured := bands.settings.last_season)
        and stored.encounters
        and configured != selection.last_season
    ):
        sentence = gettext(
            "The last season is set to %(year)s, which the encounters do not reach. It is worked"
            " out from them instead."
        )
        yield sentence % {"year": configured}
    if selection.unapplied_rules:
        sentence = gettext(
            "These rules were not applied, because a file lacks their column: %(rules)s. The rates"
            " are right only if both exports were made for the same birds."
        )
        yield sentence % {
            "rules": join_names([str(RULES[rule]) for rule in selection.unapplied_rules], 12, "; ")
        }
    places = [
        tallies[r].encounters for r in ("recovery_flyways", "recovery_regions") if r in tallies
    ]
    recovered = sum(sum(b.recovered) for b in selection.bandings)
    if sum(places) > _MAX_DROPPED_SHARE * (sum(places) + recovered):
        sentence = gettext(
            "%(number)s recoveries were dropped for their place. Harvest and kill rates then cover"
            " only some hunts, but the advice takes them to cover all."
        )
        yield sentence % {"number": exact(sum(places))}
    if (
        stored.bandings
        and tallies["no_bandings"].encounters > _MAX_DROPPED_SHARE * counted.encounters
    ):
        sentence = gettext(
            "%(number)s encounters have no banding of their year and age. Check that both exports"
            " were made for the same birds."
        )
        yield sentence % {"number": exact(tallies["no_bandings"].encounters)}
    if counted.birds and not set(bands.settings.banding_months or [0]) <= {5, 6, 7, 8, 9}:
        yield gettext(
            "Birds banded outside the summer may be counted. The models take every bird to meet a"
            " whole season’s hunts in its first year."
        )
    if bands.settings.reporting == "rewards" and not bands.reward_rates:
        yield gettext(
            "No year has direct recoveries of both reward and control bands, so they give no"
            " reporting rate."
        )
