"""Read a PDF as a sighted reader would take it. Start at `pages.py`."""
