"""Settings, routes, Celery, and what every command shares."""
