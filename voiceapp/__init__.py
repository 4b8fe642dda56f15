"""Ask a collection of documents by voice."""
