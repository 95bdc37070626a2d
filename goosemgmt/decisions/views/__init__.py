"""The pages of review and decision, allocation, past seasons, and published decisions."""
