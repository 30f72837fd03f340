"""The best use of capital across systems, at once or year by year."""
