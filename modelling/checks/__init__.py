"""Step 7, the checks: whether an assessment and its rule can be trusted.

- `hindcast`: forecasts past counts from earlier data only.
- `diagnostics`: seven checks of one assessment, each with a verdict.
- `strategy`: simulates the rule and its alternatives over many years.
"""
