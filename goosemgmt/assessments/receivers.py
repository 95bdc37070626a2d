from typing import Any

from django.dispatch import receiver

from goosemgmt.assessments import services
from goosemgmt.banding import signals as banding
from goosemgmt.jobs.services import register_handler
from goosemgmt.monitoring import signals as monitoring
from goosemgmt.monitoring.values import Key
from goosemgmt.populations.models import Population
from modelling import Advice, Interval

register_handler("assessment", services.run_job)


@receiver(monitoring.count_forecasts)
def count_forecasts(population: Population, **_: Any) -> dict[Key, Interval]:
    return services.next_count_forecasts(population)


@receiver(banding.latest_advice)
def latest_advice(population: Population, **_: Any) -> Advice | None:
    record = services.latest(population)
    return record.advice if record else None
