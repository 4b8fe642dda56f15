"""The HTTP server, and the listeners for each kind of call."""
