"""The use cases that append to the log."""
