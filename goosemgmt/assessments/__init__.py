"""Running, storing and showing assessments."""
