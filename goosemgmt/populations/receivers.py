from typing import Any

from django.db.models import QuerySet
from django.dispatch import receiver

from goosemgmt.accounts import signals
from goosemgmt.accounts.models import User
from goosemgmt.populations.access import visible_to
from goosemgmt.populations.models import Population


@receiver(signals.visible_populations)
def visible_populations(user: User, **_: Any) -> QuerySet[Population]:
    return visible_to(user)
