"""Readers of documents, one for each file format."""
