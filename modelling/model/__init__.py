"""Step 3, the model: one biological year, its parameters, and the data as observations of it.

- `cycle`: the equations of the year, from breeding to the spring hunt.
- `population`: the state-space model that runs that year from a state and parameters.
- `priors`, `regulation_effects`, `covariates`: the parameters, and what drives them.
- `calendar`, `schedule`: what was known when, and which hunts were open.
- `preparation`: checks that the inputs are consistent.
- `counts`, `age_ratios`, `die_offs`: screen the data for implausible values and sudden losses.
- `observations`: puts each datum on the scale on which it is compared with the state.
"""
