"""Calls from Twilio: its webhooks and its Media Streams."""
