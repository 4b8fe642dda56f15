"""The ways of calling. A transport carries audio and events, and makes no dialog decisions."""
