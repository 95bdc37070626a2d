"""The published methods as questions to ask of a population, and their reproduction."""
