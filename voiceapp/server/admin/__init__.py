"""The routes that only an operator may use."""
