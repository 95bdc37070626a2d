"""The real assessment, which at its fit does what a file in the data folder tells it to."""

import os
import pickle
import re
import time
from contextlib import suppress
from functools import partial

from django.conf import settings

import modelling
from goosemgmt.assessments import services
from goosemgmt.assessments.reviews.receivers import queue_bridge
from goosemgmt.assessments.signals import assessment_stored
from goosemgmt.core import stored_json
from goosemgmt.decisions.calendars.receivers import queue_due_dates
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import enqueue, register_handler
from goosemgmt.jobs.signals import ticked

PARTS = 24

modelling.Settings = partial(modelling.Settings, starts=1, parameter_sets=60, draws=400)


def _fitted_once(inputs, season, options, progress, fit=services.assess_with_draws):
    """These tests assess the same inputs some twenty times, and always get the same answer."""
    kept = settings.HOME / f"{stored_json.inputs_hash(inputs)}.pickle"
    if kept.exists():
        progress("fitting")
    else:
        draft = kept.with_suffix(f".{os.getpid()}")
        draft.write_bytes(pickle.dumps(fit(inputs, season, options, progress)))
        draft.replace(kept)
    return pickle.loads(kept.read_bytes())


services.assess_with_draws = _fitted_once


def _told(fault):
    return (settings.HOME / fault).exists()


def _misbehave(job, report):
    with (settings.HOME / "fits").open("a") as fits:
        print(job.pk, os.getpid(), file=fits)
    if _told("crash"):
        os._exit(70)
    if _told("jam"):
        (settings.HOME / "jam").unlink()
        settings.SILENCE_SECONDS = 0.5
        signs = set()
        while len(signs) < 3:  # by when the watch has read the setting
            signs.add(Job.objects.get(pk=job.pk).updated_at)
            time.sleep(0.05)
        re.fullmatch("(a*)*b", "a" * 80)  # no other thread runs until it ends, which it does not
    if _told("endless"):
        settings.JOB_SECONDS = 1  # in this process alone, which must not outlive the job
        while True:
            with suppress(Exception):
                report("fitting", 20)
            time.sleep(0.1)
    while _told("hold"):
        time.sleep(0.05)


def assessment(job, report):
    def watched(stage, percent):
        report(stage, percent)
        if stage == "fitting":
            _misbehave(job, report)

    services.run_job(job, watched)


def follow_up(assessment, **_):
    for number in range(PARTS * _told("follow")):
        enqueue(assessment.population, "strategies", subject=f"{assessment.pk}:{number}")


def part(job, report):
    while _told("hold-parts"):
        time.sleep(0.05)


register_handler("assessment", assessment)
register_handler("strategies", part)
assessment_stored.connect(follow_up)
# The tests count the jobs, so nothing else may add any.
assessment_stored.disconnect(queue_bridge)
ticked.disconnect(queue_due_dates)
