"""A population's set-up: its objective, surveys, hunts, regulations, priors and settings.

Pages, the API and population.toml all handle it as one *document*, a dictionary whose keys are in
`sections`. A *piece* is the part that one form edits, such as one survey.
"""
