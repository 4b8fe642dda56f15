"""Download, convert and run the pinned models."""
