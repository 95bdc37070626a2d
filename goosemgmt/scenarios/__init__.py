"""The published methods, as questions that a user asks of a population and saves as scenarios."""
