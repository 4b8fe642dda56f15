"""What the telephone's keys mean."""

from voiceapp.dialog.states import Answered, Choosing, Command, Pick, Stage

_ALWAYS = {"0": Command.OPERATOR, "*": Command.REPEAT, "#": Command.BACK, "9": Command.BROWSE}


def meaning_of_key(stage: Stage, digit: str) -> Command | Pick:
    match stage, digit:
        case (Choosing(offered=(_,)), "2") | (Choosing(), "4"):
            return Command.NONE
        case Choosing() as choosing, "1" | "2" | "3":
            return choosing.pick(int(digit))
        case Answered(), "1" | "2":
            return Command.MORE if digit == "1" else Command.NEXT
    return _ALWAYS.get(digit, Command.HELP)
