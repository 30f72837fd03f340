"""Screening and context: risk matrices, risk from statistics, and what a figure means. None of it gives a verdict."""
