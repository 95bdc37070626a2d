"""Questions about advice that has been given: what if, and why it changed."""
