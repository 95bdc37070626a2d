from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.decisions.calendars import schedule
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Occasion

_OCCASIONS = ", ".join(Occasion.values)


class UpcomingDateSerializer(serializers.Serializer[Any]):
    occasion = serializers.CharField(help_text=_OCCASIONS)
    at = serializers.DateTimeField(help_text="In the past if it is still to be caught up.")


class SpringQuotaSerializer(serializers.Serializer[Any]):
    taken = serializers.DictField(
        child=serializers.FloatField(), help_text="The harvest of each autumn and winter hunt."
    )
    median = serializers.FloatField(source="remaining.median")
    low = serializers.FloatField(source="remaining.low")
    high = serializers.FloatField(source="remaining.high")
    overshoot = serializers.FloatField()
    adopted = serializers.BooleanField(help_text="False if it starts from the advised quota.")
    provisional = serializers.BooleanField()


class RunSerializer(serializers.Serializer[Any]):
    occasion = serializers.CharField(help_text=_OCCASIONS)
    due_on = serializers.DateField()
    started_at = serializers.DateTimeField()
    state = serializers.CharField(
        help_text="assessed, unchanged, reminded, updated or lacking; or else its job's status"
    )
    waits = serializers.BooleanField(help_text="Whether it will run again when its data come.")
    told = serializers.ListField(
        source="sentences", child=serializers.CharField(), help_text="What it did, in sentences."
    )
    assessment = serializers.IntegerField(allow_null=True)
    job = serializers.IntegerField()
    spring = SpringQuotaSerializer(allow_null=True)


class ScheduleSerializer(serializers.Serializer[Any]):
    time_zone = serializers.CharField()
    coming = UpcomingDateSerializer(many=True)
    done = RunSerializer(many=True)


class CalendarView(PopulationView):
    @extend_schema(responses=ScheduleSerializer)
    def get(self, request: Request, slug: str) -> Response:
        """What comes next, and what recent dates did. The dates are the set-up's `calendar`."""
        population = self.access.population
        calendar = {
            "time_zone": population.time_zone,
            "coming": schedule.upcoming_dates(population, timezone.now()),
            "done": schedule.recent_runs(population),
        }
        with timezone.override(population.time_zone):
            return Response(ScheduleSerializer(calendar).data)
