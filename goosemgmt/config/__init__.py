"""Settings, the list of routes, Celery's entry point, and the API's parsers and errors."""
