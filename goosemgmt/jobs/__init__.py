"""Long work as rows, and the processes that run it."""
