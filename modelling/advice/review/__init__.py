"""Questions about advice that has been given.

`what_if` projects other plans, `allocation` moves a quota between autumn and spring, and `bridge`
explains the change from one assessment to another.
"""
