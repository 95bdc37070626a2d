"""Data and their edits. A value is never overwritten: each change adds a row."""

from __future__ import annotations

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import User
from goosemgmt.monitoring.tables import AGES, QUANTITIES, TABLES, Measure
from goosemgmt.monitoring.values import CONFIRMED, FINAL, PROVISIONAL, Entry, Key, Series
from goosemgmt.populations.constraints import (
    MAX_BIRDS,
    check_constraint,
    one_of,
    valid_season,
    within,
)
from goosemgmt.populations.models import Population

FORMAT_VERSION = 1
"""The format of `Edit.setup_changes`. Raise it when a set-up's key changes its name or meaning."""


class Edit(models.Model):
    """One save, import or load: who made it, when and why. Pages and the API call it a change."""

    class Via(models.TextChoices):
        PAGE = "page", _("Saved")
        IMPORT = "import", _("Imported")
        API = "api", _("Sent by a script")
        LOAD = "load", _("Loaded")
        UNDO = "undo", _("Undone")
        RESTORE = "restore", _("Restored")
        DECISION = "decision", _("Decided")

    population = models.ForeignKey(Population, models.PROTECT, related_name="edits")
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="edits")
    author = models.CharField(max_length=400)
    """The user's name and agency at the time."""
    created_at = models.DateTimeField(auto_now_add=True)
    via = models.CharField(max_length=10, choices=Via)
    reason = models.TextField(blank=True)
    """Required if the edit revises a final value."""
    reason_is_default = models.BooleanField(default=False)
    """Whether the product supplied the reason. Only then is it translated."""
    undoes = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="undos")
    added = models.PositiveIntegerField(default=0)
    changed = models.PositiveIntegerField(default=0)
    removed = models.PositiveIntegerField(default=0)
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    setup_changes = models.JSONField(default=list, blank=True)
    """A list of `section`, `key`, `before` and `after`."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"change {self.pk}"

    @property
    def is_empty(self) -> bool:
        return not (self.added or self.changed or self.removed or self.setup_changes)


class DatumQuerySet(models.QuerySet["Datum"]):
    def known(self) -> DatumQuerySet:
        """Keep the current versions that have a value, and so are not removals."""
        return self.filter(current=True).exclude(value=None, regulation="")

    def of(self, series: Series) -> DatumQuerySet:
        return self.filter(**series._asdict())


def _in_tables(tables: list[str], condition: Q) -> Q:
    """Return a condition that only the rows of these tables must meet."""
    return ~Q(table__in=tables) | condition


def _measured_in(measure: Measure) -> list[str]:
    return [name for name, table in TABLES.items() if table.measure == measure]


class Datum(models.Model):
    """One version of one value. With no value it records a removal: unknown is never a zero.

    Surveys, hunts and regulations are named by slug, so that history outlives them. `editing`
    sees to it that current values name only what exists.
    """

    population = models.ForeignKey(Population, models.PROTECT, related_name="data", db_index=False)
    table = models.CharField(max_length=20)
    source = models.CharField(max_length=80, blank=True)
    part = models.CharField(max_length=200, blank=True)
    age = models.CharField(max_length=5, blank=True)
    banded = models.IntegerField(default=0)
    season = models.IntegerField()

    value = models.FloatField(null=True, blank=True)
    regulation = models.CharField(max_length=80, blank=True)
    se = models.FloatField(null=True, blank=True)
    sample_size = models.PositiveIntegerField(null=True, blank=True)
    last_season = models.IntegerField(null=True, blank=True)
    status = models.CharField(max_length=12, default=FINAL)
    note = models.TextField(blank=True)
    left_out = models.TextField(blank=True)

    edit = models.ForeignKey(Edit, models.PROTECT, related_name="data")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="+")
    current = models.BooleanField(default=True)

    objects = DatumQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["population", "table", "season"], name="datum_by_season")]
        constraints = [
            models.UniqueConstraint(
                fields=["population", *Series._fields, "season"],
                condition=Q(current=True),
                name="datum_one_current",
            ),
            one_of("table", TABLES),
            one_of("age", ["", *AGES]),
            one_of("status", [PROVISIONAL, FINAL, CONFIRMED]),
            check_constraint("only_counts_confirmed", Q(table="counts") | ~Q(status=CONFIRMED)),
            valid_season("season"),
            valid_season("last_season"),
            within("value", -MAX_BIRDS, MAX_BIRDS),
            check_constraint("value_not_negative", Q(table="covariates") | Q(value__gte=0)),
            within("se", 0, MAX_BIRDS),
            check_constraint("sample_not_empty", Q(sample_size__gte=1)),
            check_constraint("span_runs_forward", Q(last_season__gt=F("season"))),
            check_constraint("recovered_after_banding", Q(season__gte=F("banded"))),
            check_constraint(
                "percent_in_range", _in_tables(_measured_in("percent"), Q(value__lte=100))
            ),
            check_constraint(
                "rate_in_range", _in_tables(_measured_in("fraction"), Q(value__lte=1, se__lte=1))
            ),
            check_constraint(
                "quantity_known", _in_tables(["rates"], Q(source__in=list(QUANTITIES)))
            ),
        ]

    def __str__(self) -> str:
        return f"version {self.pk}"

    @property
    def key(self) -> Key:
        return Key(Series(*(getattr(self, name) for name in Series._fields)), self.season)

    @property
    def entry(self) -> Entry | None:
        value = self.regulation or self.value
        rest = (getattr(self, name) for name in Entry._fields[1:])
        return None if value is None else Entry(value, *rest)

    @property
    def before(self) -> Entry | None:
        """The entry that this version replaced, if there was one."""
        return self.replaces.entry if self.replaces else None
