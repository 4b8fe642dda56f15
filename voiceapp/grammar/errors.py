"""The error that grammar readers raise."""

from voiceapp.errors import InputError


class GrammarError(InputError):
    """A grammar cannot be used. Where the place is known, the message starts `source:line:column:`."""
