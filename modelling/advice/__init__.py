"""Step 6, the advice: from a fitted model to a regulation and a quota.

- `assessment`: `assess`, which runs every step and returns the `Advice`.
- `rule`, `recommendation`: the corridor rule, and its use on an assessment's draws.
- `options`: what each candidate regulation would lead to.
- `quota`, `split`: solve for a harvest, and divide it among the hunts.
- `sliding_scale`, `rule_curve`: autumn against spring, and the harvest against the count.
- `doubtful_counts`: the advice with and without an implausible latest count.
- `grades`, `learning`, `cross_check`: what the advice rests on, and what the rival models and the
  published methods would advise.
- `warnings`: what a manager should know before adopting it.
- `review`: later questions about advice that has been given.
"""
