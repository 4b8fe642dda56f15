"""The error that resolvers raise."""


class ImpossibleValue(ValueError):
    """A phrase has the right form but names nothing, as "February 30th" does."""
