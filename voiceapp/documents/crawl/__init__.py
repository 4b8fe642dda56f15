"""Read a whole web site from one address."""
