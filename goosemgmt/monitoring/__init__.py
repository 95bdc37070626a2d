"""A population's monitoring data: every value, every version of it, and the checks on the way in.

A *datum* is one value of one *series* in one season. Whether it comes from the grid, the API or a
file, it takes the same path:

1. `rows` parses a row of text into a `Proposal`, with `names` and `measures`.
2. `planning` compares the proposals with what is stored, and collects the `errors`.
3. `plausibility` warns of improbable values.
4. `services` writes the plan as one `Edit`.
5. `model_inputs` gives the current values to `modelling`.

`tables` declares the kinds of datum, and says how to add one. `values` has the types above.
"""
