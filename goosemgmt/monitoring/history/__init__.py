"""The history of a population's data and set-up: who changed what and why, and undoing it."""
