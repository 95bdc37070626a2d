"""The analysis of a population's bands, and its pages."""
