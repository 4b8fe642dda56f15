"""Decide what the caller is doing: an n-best list and the context in, one act out."""
