"""The product's settings, with jobs that misbehave on request, and no calendar to add others."""

from goosemgmt.config.settings import *  # noqa: F403
from goosemgmt.config.settings import JOB_HANDLERS, ON_TICK

_HANDLERS = "tests.goosemgmt.faults.handlers"
JOB_HANDLERS |= {"assessment": f"{_HANDLERS}.assessment", "strategies": f"{_HANDLERS}.part"}
AFTER_ASSESSMENT = ["goosemgmt.decisions.mail.announce_advice", f"{_HANDLERS}.follow_up"]
ON_TICK = [path for path in ON_TICK if ".calendars." not in path]
