"""The product's settings, with this folder as an app, whose `receivers.py` makes jobs misbehave."""

from goosemgmt.config.settings import *  # noqa: F403
from goosemgmt.config.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.goosemgmt.jobs.faults"]
