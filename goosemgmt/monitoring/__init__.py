"""A population's data: every value, every version of it, and the checks on the way in."""
