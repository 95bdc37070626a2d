from typing import Any

from django.dispatch import receiver

from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.signals import assessment_stored
from goosemgmt.decisions import emails, services
from goosemgmt.decisions.models import Decision
from goosemgmt.monitoring import signals
from goosemgmt.populations.models import Population


@receiver(assessment_stored)
def announce_advice(assessment: Assessment, **_: Any) -> None:
    emails.announce_advice(assessment)


@receiver(signals.season_decision)
def season_decision(population: Population, season: int, **_: Any) -> Decision | None:
    return services.decision_for_season(population, season)
