"""The IP address of the current request, for the rate limits and the audit log."""

from collections.abc import Callable
from contextvars import ContextVar
from ipaddress import IPv6Address, ip_address, ip_network

from django.http import HttpRequest, HttpResponse

_address = ContextVar("address", default="")


def middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Note the client's address. Anyone can write a header, so the web server alone reads them."""

    def noting_address(request: HttpRequest) -> HttpResponse:
        token = _address.set(_canonical(request.META.get("REMOTE_ADDR", "")))
        try:
            return get_response(request)
        finally:
            _address.reset(token)

    return noting_address


def _canonical(text: str) -> str:
    try:
        parsed = ip_address(text.partition("%")[0])
    except ValueError:
        return ""
    return str((isinstance(parsed, IPv6Address) and parsed.ipv4_mapped) or parsed)


def address() -> str:
    """Return the client's IP address, or "" in a command or a job."""
    return _address.get()


def network() -> str:
    """Return the client's IPv4 address, or its IPv6 /64, all of which one subscriber may use."""
    return str(ip_network((address(), 64), strict=False)) if ":" in address() else address()
