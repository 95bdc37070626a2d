"""A population's set-up: surveys, hunts, objective, regulations and priors."""
