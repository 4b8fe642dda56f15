"""Build the search index and grammars of a collection, and store them on disk."""
