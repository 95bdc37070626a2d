"""Rate limits on guessing passwords, asking for links and calling the API.

Each try is taken from a bucket, which refills steadily, so nobody is ever locked out for good. A
bucket is a row, spent by one conditional UPDATE, and so holds across threads, processes and
machines. DRF's throttles read a cache and then write it, which lets simultaneous requests through.
"""

import hashlib
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import F
from django.db.models.functions import Greatest
from django.utils.translation import ngettext
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from goosemgmt.accounts import audit, client_ip
from goosemgmt.accounts.models import Event, RateLimitBucket, User


class RateLimit(NamedTuple):
    """A bucket for each client, which holds `tries`, and refills from empty in `seconds`."""

    name: str
    tries: int
    seconds: float

    def _key(self, client: object) -> str:
        return hashlib.sha256(ascii((self.name, client)).encode()).hexdigest()

    def spend(self, client: object) -> float:
        """Take one try from the client's bucket and return 0, or return the seconds to wait."""
        key, now, interval = self._key(client), time.time(), self.seconds / self.tries
        latest = now + self.seconds - interval + interval / 1000  # with room for rounding
        RateLimitBucket.objects.bulk_create([RateLimitBucket(key, now)], ignore_conflicts=True)
        row = RateLimitBucket.objects.filter(key=key)
        if row.filter(full_at__lte=latest).update(full_at=Greatest("full_at", now) + interval):
            return 0
        return max([1.0, *(bucket.full_at - latest for bucket in row)])

    def refund(self, client: object) -> None:
        row = RateLimitBucket.objects.filter(key=self._key(client))
        row.update(full_at=F("full_at") - self.seconds / self.tries)


ACCOUNT_AT_ADDRESS = RateLimit("account at address", 5, 900)
ADDRESS = RateLimit("address", 50, 900)
ACCOUNT = RateLimit("account", 30, 3600)
LINKS_FROM_ADDRESS = RateLimit("links from address", 20, 3600)
LINKS_TO_MAILBOX = RateLimit("links to mailbox", 3, 3600)
SINGLE_SIGN_ONS = RateLimit("single sign-ons", 200, 900)
_LOGGED = RateLimit("logged", 1, 900)

_Charges = list[tuple[RateLimit, object]]


def _spend_all(charges: _Charges) -> str | None:
    """Take a try from each bucket; or take none, and return a message of how long to wait."""
    for index, (limit, client) in enumerate(charges):
        if seconds := limit.spend(client):
            _refund_all(charges[:index])
            minutes = math.ceil(seconds / 60)
            return ngettext(
                "There have been too many tries. Wait %(minutes)s minute, and try again.",
                "There have been too many tries. Wait %(minutes)s minutes, and try again.",
                minutes,
            ) % {"minutes": minutes}
    return None


def _refund_all(charges: _Charges) -> None:
    for limit, client in charges:
        limit.refund(client)


@contextmanager
def password_attempt(name: str) -> Iterator[None]:
    """Throttle and log the enclosed check, which raises `ValidationError` for a wrong password.

    The try is spent first, so that simultaneous guesses count, and is refunded if it was right.
    """
    try:
        user = User.objects.get_by_natural_key(name)
    except User.DoesNotExist:
        user = None
    account, network = user.pk if user else name.casefold(), client_ip.network()
    charges: _Charges = [(ACCOUNT_AT_ADDRESS, (account, network))]
    # Neither a stranger's guesses nor a colleague's lock a person out at their usual address.
    if not (user and audit.has_signed_in_from_here(user)):
        charges += [(ADDRESS, network), (ACCOUNT, account)]
    if refusal := _spend_all(charges):
        if not _LOGGED.spend((user and user.pk, network)):
            audit.record(Event.Kind.REFUSED, user, by=None, why="throttled")
        raise ValidationError(refusal, code="throttled")
    try:
        yield
    except ValidationError:
        # An unknown name is not kept: it is often a password typed in the wrong box.
        why = "unknown" if not user else "password" if user.is_active else "deactivated"
        audit.record(Event.Kind.REFUSED, user, by=None, why=why)
        raise
    _refund_all(charges)


def throttle_password_link(email: str) -> str | None:
    """Count a request for a link, and return a refusal if there have been too many.

    The answer is the same whether or not the address has an account.
    """
    mailbox = email.upper().lower()  # databases match letter case by the capitals
    return _spend_all([(LINKS_FROM_ADDRESS, client_ip.network()), (LINKS_TO_MAILBOX, mailbox)])


def throttle_single_sign_on() -> str | None:
    """Count the start of a single sign-on, and return a refusal if there have been too many."""
    return _spend_all([(SINGLE_SIGN_ONS, client_ip.network())])


def delete_full_buckets() -> None:
    """Delete the buckets that have been full for a day."""
    RateLimitBucket.objects.filter(full_at__lt=time.time() - 24 * 3600).delete()


class ApiThrottle(BaseThrottle):
    """Limits API requests for each person, however many tokens they have."""

    def allow_request(self, request: Request, view: Any) -> bool:
        limit = RateLimit("api", settings.API_PER_MINUTE, 60)
        self.seconds = limit.spend(request.user.pk or client_ip.network())
        return not self.seconds

    def wait(self) -> float:
        return self.seconds
