"""Guessing how a file is to be read. Start at `guesser`, which calls on the other modules."""
