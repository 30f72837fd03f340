"""The use cases that only read. The fields of their results are the keys of the JSON."""
