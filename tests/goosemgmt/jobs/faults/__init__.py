"""Real servers and workers, made to fail. docs/jobs.md says what must then happen."""
