"""A clock that the tests move, and the scheduler and a worker that follow it."""

from datetime import datetime

from django.utils import timezone

from goosemgmt.decisions.calendars import services
from goosemgmt.jobs import services as jobs
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.setups import services as setups
from goosemgmt.monitoring.setups.document import CALENDAR
from goosemgmt.populations.access import Access


class Clock:
    def __init__(self, monkeypatch, start):
        self.set(start)
        monkeypatch.setattr(timezone, "now", lambda: self.now)

    def set(self, when):
        """Set the clock to an ISO time in UTC. A bare day is taken at noon."""
        self.now = datetime.fromisoformat(f"{when}Z" if "T" in when else f"{when}T12:00Z")

    def tick(self, when=None):
        if when:
            self.set(when)
        services.tick(self.now)

    def serve(self, when=None):
        """Tick and work, until there is nothing left to do."""
        self.tick(when)
        while waiting := jobs.queued_ids():
            for job in waiting:
                jobs.run(job)
            self.tick()


def set_calendar(population, **fields):
    access = Access(population)
    with setups.revising(access, Edit.Via.API, "A trial") as (edit, _pieces):
        setups.store_pieces(access, edit, {CALENDAR: fields})


def runs(population):
    return [(r.occasion, str(r.due_on), r.outcome) for r in population.runs.all()]
