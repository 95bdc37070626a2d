"""Management strategy evaluation: how harvest rules do over many simulated years.

`evaluation` runs it all, on a `stock` taken from an assessment. In the closed `loop`, one of the
`operating_models` moves the geese, `monitoring` surveys them, `belief` reassesses them, and a rule
decides: the `advised` one, from a `forecast`, or one of the simpler `rules`. `measures` scores the
result. `policy` finds the best regulation for each state, by `dynamic_programming`.
"""
