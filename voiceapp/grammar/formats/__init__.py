"""Readers and writers of the standard grammar formats."""
