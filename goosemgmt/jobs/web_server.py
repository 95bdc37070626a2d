"""The web server, with the embedded runner beside it when there is no broker."""

import contextlib
import os
import socket
import sys
from collections.abc import Callable

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from waitress import create_server

from goosemgmt.core import addresses, chart_engine
from goosemgmt.core.spreadsheets.sheet import MAX_BAND_FILE_BYTES
from goosemgmt.jobs.runner import embedded_runner


def serve(host: str, port: int, *, https: bool, ready: Callable[[str], None]) -> None:
    """Serve until interrupted. `ready` is given the listening address once the port is ours.

    By then `settings.SITE_URL` is the address that people should open, which may be a proxy's.
    """
    if not 0 <= port <= 65535:
        raise CommandError(f"The port must be from 0 to 65535, not {port}.")
    try:
        if sys.platform == "win32":  # where waitress's SO_REUSEADDR would share a port in use
            with contextlib.suppress(socket.gaierror), socket.socket() as probe:
                probe.bind((host, port))
        server = create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            url_scheme="https" if https else "http",
            threads=8,
            **settings.BEHIND_PROXIES,
            # Short of this, the refusal is ours, and can say why.
            max_request_body_size=MAX_BAND_FILE_BYTES + 10**8,
        )
    except (OSError, ValueError) as error:
        raise CommandError(
            f"Cannot listen on {host}:{port} ({error}). Choose another with --port."
        ) from error
    port = int(getattr(server, "effective_port", port))
    _set_site_address(host, port, https=https)
    ready(f"http://{addresses.url_host(host) if ':' in host else host}:{port}/")
    runner = contextlib.nullcontext() if settings.CELERY_BROKER_URL else embedded_runner()
    with contextlib.suppress(KeyboardInterrupt), runner, chart_engine.separate_process():
        server.run()


def _set_site_address(host: str, port: int, *, https: bool) -> None:
    """Make links follow `--host` and `--port`, here and in the processes that send mail."""
    os.environ["GOOSEMGMT_HOST"] = host
    if port:
        os.environ["GOOSEMGMT_PORT"] = str(port)
    settings.SITE_URL = settings.PUBLIC_URL or addresses.default_site_url(host, port, https=https)
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, addresses.url_host(host)]
