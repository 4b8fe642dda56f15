"""Versioned folders of flat arrays, and the tables that are made of them."""
