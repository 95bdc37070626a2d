from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError
from django.db import transaction

from goosemgmt.populations.models import Population


@contextmanager
def steady(population: Population) -> Iterator[None]:
    """Hold the population's lock, which every writer takes, so that its tables agree as read."""
    with transaction.atomic():
        population.refresh_from_db(from_queryset=Population.objects.select_for_update())
        yield


def population_for_command(slug: str) -> Population:
    if population := Population.objects.filter(slug=slug).first():
        return population
    known = ", ".join(Population.objects.values_list("slug", flat=True))
    hint = f"Choose from: {known}." if known else "Load one with 'load FOLDER', or run 'demo'."
    raise CommandError(f"There is no population '{slug}'. {hint}")
