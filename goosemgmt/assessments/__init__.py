"""Running, storing and showing assessments.

`services.assess` gathers the `inputs`, fits the model, and stores an `Assessment`. `records.read`
turns that row into a `Record`, from which come the page (`context`, `charts`), the sentences
(`text`) and the JSON (`schemas`). `reviews`, `diagnostics` and `strategies` build on a stored
assessment.
"""
