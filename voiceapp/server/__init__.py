"""The HTTP server: access, pages, metrics and the operator's routes. It starts the transports."""
