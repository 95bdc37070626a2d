"""The population model: one biological year, its parameters, and the data as observations."""
