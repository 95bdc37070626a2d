"""Where the web server listens, and the address by which people reach it."""

import os

_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "*": "127.0.0.1", "::": "::1"}


def configured_hosts() -> list[str]:
    """Return the names in `GOOSEMGMT_ALLOWED_HOSTS`."""
    return os.environ.get("GOOSEMGMT_ALLOWED_HOSTS", "").replace(",", " ").split()


def url_host(listen_host: str) -> str:
    """Return the host that a browser on this machine should ask for, as written in a URL."""
    host = listen_host.strip("[]")
    host = _LOOPBACK_OF.get(host, host)
    return f"[{host}]" if ":" in host else host


def default_site_url(host: str, port: int, *, https: bool) -> str:
    """Return the address that links begin with when `GOOSEMGMT_SITE_URL` is not set.

    With HTTPS the server's own port is of no use to a browser, so the proxy is taken to be at the
    first allowed host.
    """
    if https:
        names = (name.lstrip(".") for name in configured_hosts() if name != "*")
        return f"https://{next(names, 'localhost')}"
    return f"http://{url_host(host)}:{port}"
