"""Read files and URLs into documents, and split documents into passages."""
