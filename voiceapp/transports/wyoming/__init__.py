"""The Wyoming protocol, by which Home Assistant uses recognition, the conversation and the voice."""
