"""The operator's own corrections: fixes for questions, the notice, and respellings."""
