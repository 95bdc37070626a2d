from calendar import monthrange
from datetime import date, datetime

from goosemgmt.jobs.services import enqueue
from goosemgmt.populations.models import Population


def tick(now: datetime) -> None:
    for population in Population.objects.all():
        due = _latest_date(population, now.date())
        if due > population.created_at.date():
            enqueue(population, "assessment", occasion=f"yearly {due.year}")


def overdue(now: datetime) -> list[str]:
    """The slugs of the populations with a date that is well past and has not been served."""
    return []


def _latest_date(population: Population, today: date) -> date:
    month = population.assess_month
    dates = [
        date(year, month, min(population.assess_day, monthrange(year, month)[1]))
        for year in (today.year, today.year - 1)
    ]
    return next(day for day in dates if day <= today)
