"""Tables of every datum that the assessment was given. Only the workbook has room for them."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.core.figures import exact
from goosemgmt.monitoring.tables import AGES, QUANTITIES
from goosemgmt.site.reports.parts import Column, Table, Value, geese_column, season_column


def input_tables(record: Record) -> list[Table]:
    inputs, labels, tables = record.inputs, record.labels, []
    name, year, error = labels.source, Column(_("Year"), str), _("Standard error")
    fraction = _("fraction, 0 to 1")
    note = _("As given to the model. The warnings say which data it could not use.")

    def add(title: str, columns: list[Column], rows: Sequence[Sequence[Value]]) -> None:
        if rows:
            tables.append(Table(title, [season_column(), *columns], rows, note, in_pdf=False))

    add(
        _("Counts"),
        [
            Column(_("Survey")),
            Column(_("Region")),
            year,
            geese_column(_("Count")),
            geese_column(error),
        ],
        [
            [c.season, name(c.survey), c.region, labels.year(c.survey, c.season), c.count, c.se]
            for c in inputs.counts
        ],
    )
    add(
        _("Age ratios"),
        [
            Column(_("Source")),
            year,
            Column(_("Percent young"), exact, _("percent")),
            geese_column(_("Sample size")),
        ],
        [
            [
                a.season,
                name(a.source),
                labels.year(a.source, a.season),
                a.percent_young,
                a.sample_size,
            ]
            for a in inputs.age_ratios
        ],
    )
    add(
        _("Harvest"),
        [
            Column(_("Hunt")),
            Column(_("Age")),
            year,
            geese_column(_("Harvest")),
            geese_column(error),
        ],
        [
            [
                h.season,
                name(h.hunt),
                str(AGES[h.age]),
                labels.year(h.hunt, h.season),
                h.harvest,
                h.se,
            ]
            for h in inputs.harvests
        ],
    )
    rates = [*inputs.rates, *(rate for group in inputs.correlated_rates for rate in group.rates)]
    add(
        _("Rates"),
        [
            Column(_("Last season"), str, _("year in which it opens")),
            Column(_("Quantity")),
            Column(_("Site")),
            Column(_("Estimate"), exact, fraction),
            Column(error, exact, fraction),
        ],
        [[r.season, r.end, str(QUANTITIES[r.quantity]), r.site, r.estimate, r.se] for r in rates],
    )
    seasons = sorted({t for b in inputs.bandings for t in range(b.season, b.last_season + 1)})
    add(
        _("Bands"),
        [
            Column(_("Site")),
            Column(_("Age")),
            geese_column(_("Birds banded")),
            *(geese_column(_("Recovered in season %(season)s") % {"season": t}) for t in seasons),
        ],
        [
            [
                *(b.season, b.site, str(AGES[b.age]), b.banded),
                *map(dict(enumerate(b.recovered, b.season)).get, seasons),
            ]
            for b in inputs.bandings
        ],
    )
    add(
        _("Covariates"),
        [Column(_("Covariate")), year, Column(_("Value"), exact), Column(_("Unit"))],
        [
            [t, name(c.slug), labels.year(c.slug, t), value, labels.sources[c.slug].unit]
            for c in inputs.covariates
            for t, value in sorted(c.values.items())
        ],
    )
    add(
        _("Past regulations"),
        [Column(_("Regulation"))],
        [[t, labels.regulation_names[slug]] for t, slug in sorted(inputs.past_regulations.items())],
    )
    return tables
