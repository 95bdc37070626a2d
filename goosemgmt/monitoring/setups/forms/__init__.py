"""The forms that edit a set-up. `setups.validation` has the last word on what they give."""
