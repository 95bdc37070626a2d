"""The network address of the request being answered, for the throttles and the audit log."""

from collections.abc import Callable
from contextvars import ContextVar
from ipaddress import IPv6Address, ip_address, ip_network

from django.http import HttpRequest, HttpResponse

_address = ContextVar("address", default="")


def middleware(
    answer: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Anyone can write a header, so none is read here: the web server knows our proxies."""

    def noting_address(request: HttpRequest) -> HttpResponse:
        noted = _address.set(_canonical(request.META.get("REMOTE_ADDR", "")))
        try:
            return answer(request)
        finally:
            _address.reset(noted)

    return noting_address


def _canonical(text: str) -> str:
    try:
        found = ip_address(text.partition("%")[0])
    except ValueError:
        return ""
    return str((isinstance(found, IPv6Address) and found.ipv4_mapped) or found)


def address() -> str:
    """Empty in a command or a job."""
    return _address.get()


def network() -> str:
    """The address; but one IPv6 subscriber has a whole /64 to choose from."""
    return str(ip_network((address(), 64), strict=False)) if ":" in address() else address()
