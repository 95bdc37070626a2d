"""Real servers and workers, made to fail. docs/explanation/jobs.md says what must then happen."""
