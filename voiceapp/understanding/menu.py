"""What the dialog is waiting to hear, which is all that understanding knows of its state."""

from dataclasses import dataclass
from enum import StrEnum

from voiceapp.understanding.acts import Pick


class Phase(StrEnum):
    """Each names a public rule of grammars/commands.gram and grammars/listening.gram."""

    ASKING = "asking"
    ANSWERED = "answered"
    CHOOSING = "choosing"
    CONFIRMING = "confirming"


@dataclass(frozen=True)
class Menu:
    phase: Phase = Phase.ASKING
    names: tuple[str, ...] = ()  # Of all the choices, also those turned down or held back.
    on_offer: range = range(0)  # The places of those that were just read out.
    is_final: bool = False  # Whether a yes would end the call, or put the caller through.
    no_is_safe: bool = False  # Whether a no turns down only an offer, and not the rest of the call.

    def pick(self, number: int) -> Pick:
        """One of those on offer, counted from one as the caller does."""
        return Pick(self.on_offer[number - 1] if 1 <= number <= len(self.on_offer) else None)
