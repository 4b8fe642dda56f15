"""Cut a sentence where a speaker could draw breath, so that its start can be heard sooner."""

_BREAK_WORDS = """
    and or but because which that who when where while if unless although is are was were has have had
    can will must may in on at for from with by as after before between during through into about
"""
_BREAK_BEFORE = frozenset(_BREAK_WORDS.split())
_LEAST_WORDS = 3


def clauses(sentence: str, first_words: int, later_words: int) -> list[str]:
    """Pieces as near to these lengths as the sentence allows. All but the last end in a comma or the like."""
    words = sentence.split()
    pieces: list[str] = []
    while len(words) > (wanted := later_words if pieces else first_words) + _LEAST_WORDS:
        costs = {
            place: cost
            for place in range(_LEAST_WORDS, len(words) - 1)
            if (cost := _cost(words, place)) is not None
        }
        if not costs:
            break
        cut = min(costs, key=lambda place: abs(place - wanted) + costs[place])
        piece, words = " ".join(words[:cut]), words[cut:]
        pieces.append(piece if piece.endswith((",", ";", ":")) else f"{piece},")
    return [*pieces, " ".join(words)]


def _cost(words: list[str], place: int) -> int | None:
    before, after = words[place - 1], words[place]
    if before.endswith((",", ";", ":")):
        return None if after[0].isdigit() else 0  # "February 7, 2016" is read as one.
    return 2 if after in _BREAK_BEFORE and before not in _BREAK_BEFORE else None
