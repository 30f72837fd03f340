"""The use cases about money across systems, and about what might be: budgets, what-ifs and comparisons."""
