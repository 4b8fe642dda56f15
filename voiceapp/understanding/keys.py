"""What the telephone's keys mean."""

from voiceapp.understanding.acts import Command, Pick
from voiceapp.understanding.menu import Menu, Phase

_ALWAYS = {"0": Command.OPERATOR, "*": Command.REPEAT, "#": Command.BACK, "9": Command.BROWSE}


def meaning_of_key(menu: Menu, digit: str) -> Command | Pick:
    match menu.phase, digit:
        case (Phase.CONFIRMING, "2") | (Phase.CHOOSING | Phase.CONFIRMING, "4"):
            return Command.NONE
        case Phase.CHOOSING | Phase.CONFIRMING, "1" | "2" | "3":
            return menu.pick(int(digit))
        case Phase.ANSWERED, "1" | "2":
            return Command.MORE if digit == "1" else Command.NEXT
    return _ALWAYS.get(digit, Command.HELP)
