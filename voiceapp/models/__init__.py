"""Pinned models: downloading, converting and running them."""
