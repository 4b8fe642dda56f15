"""The opt-in record of calls in SQLite, and what an operator draws from it."""
