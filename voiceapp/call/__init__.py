"""One call: the live loop that joins channel, recogniser, dialog and voice."""
