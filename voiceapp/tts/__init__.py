"""Text to spoken form, and the voices that say it."""
