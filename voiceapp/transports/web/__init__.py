"""Calls from browsers, kiosks and programs: the WebSocket protocol, its client, and /query."""
