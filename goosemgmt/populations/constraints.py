"""Short forms for the database constraints that the models repeat."""

from collections.abc import Iterable

from django.db import models

MAX_BIRDS = 10**10
FIRST_YEAR, LAST_YEAR = 1800, 2200


def within(field: str, low: float, high: float) -> models.CheckConstraint:
    """Constrain a field to a range. A null passes; infinity and, in PostgreSQL, NaN do not."""
    condition = models.Q(**{f"{field}__gte": low, f"{field}__lte": high})
    return check_constraint(f"{field}_in_range", condition)


def valid_season(field: str) -> models.CheckConstraint:
    return within(field, FIRST_YEAR - 1, LAST_YEAR)


def one_of(field: str, values: Iterable[str]) -> models.CheckConstraint:
    return check_constraint(f"{field}_known", models.Q(**{f"{field}__in": list(values)}))


def check_constraint(name: str, condition: models.Q) -> models.CheckConstraint:
    return models.CheckConstraint(condition=condition, name=f"%(class)s_{name}")


def unique(*fields: str) -> models.UniqueConstraint:
    return models.UniqueConstraint(fields=fields, name=f"%(class)s_one_per_{'_'.join(fields)}")
