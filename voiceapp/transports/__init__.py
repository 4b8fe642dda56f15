"""Transports that carry a call's audio, and decide nothing."""
