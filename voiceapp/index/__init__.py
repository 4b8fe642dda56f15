"""The offline extraction, and its format on disk."""
