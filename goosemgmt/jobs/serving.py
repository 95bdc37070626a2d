"""The web server, with the embedded runner beside it when there is no broker."""

import contextlib
from collections.abc import Callable

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from waitress import create_server

from goosemgmt.display import engine
from goosemgmt.jobs.runner import embedded_runner
from goosemgmt.sheets.sheet import LARGEST_EXPORT


def serve(host: str, port: int, *, https: bool, ready: Callable[[str], None]) -> None:
    """Serve until interrupted. `ready` is given the address once the port is ours."""
    if not 0 <= port <= 65535:
        raise CommandError(f"The port must be from 0 to 65535, not {port}.")
    try:
        server = create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            url_scheme="https" if https else "http",
            threads=8,
            **settings.BEHIND_PROXIES,
            max_request_body_size=LARGEST_EXPORT + 10**8,  # short of this, the refusal can say why
        )
    except (OSError, ValueError) as error:
        raise CommandError(
            f"Cannot listen on {host}:{port} ({error}). Choose another with --port."
        ) from error
    ready(f"http://{host}:{getattr(server, 'effective_port', port)}/")
    runner = contextlib.nullcontext() if settings.CELERY_BROKER_URL else embedded_runner()
    with contextlib.suppress(KeyboardInterrupt), runner, engine.apart():
        server.run()
