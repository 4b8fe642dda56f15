"""Scores a collection on test queries, and reports what went wrong."""
