"""Split a sentence into clauses, so that its start can be played before the rest is synthesized."""

from voiceapp.tts.normalize.spoken_form import spoken_form

_BREAK_WORDS = """
    and or but because which that who when where while if unless although is are was were has have had
    can will must may in on at for from with by as after before between during through into about
"""
# What a cut before each word costs, counted in words away from the wanted length.
_COSTS = dict.fromkeys(_BREAK_WORDS.split(), 2) | dict.fromkeys(("a", "an", "the", "of", "to"), 5)
_MARKS = (",", ";", ":")
_LEAST_WORDS = 3
_CONTEXT_WORDS = 8
_GROWTH = 3  # A piece is synthesized while the one before it plays, so it cannot be much longer.


def clauses(sentence: str, first_words: int, later_words: int) -> list[str]:
    """Split a sentence into pieces that grow from `first_words` to `later_words`, as nearly as it allows.

    All but the last end in a comma or the like.
    """
    words, wanted = sentence.split(), first_words
    pieces: list[str] = []
    while len(words) > wanted + _LEAST_WORDS:
        places = range(1, len(words) - 1)
        costs = {place: cost for place in places if (cost := _cost(words, place)) is not None}
        cheapest = sorted(costs, key=lambda place: abs(place - wanted) + costs[place])
        cut = next((place for place in cheapest if _reads_the_same(words, place)), None)
        if cut is None:
            break
        piece, words = " ".join(words[:cut]), words[cut:]
        pieces.append(piece if piece.endswith(_MARKS) else f"{piece},")
        wanted = min(_GROWTH * max(cut, 2), later_words)
    return [*pieces, " ".join(words)]


def _reads_the_same(words: list[str], place: int) -> bool:
    """Each piece gets its spoken form alone, and "to 55512" is a code only while "text PARK" is before it."""
    sides = " ".join(words[max(0, place - _CONTEXT_WORDS) : place]), " ".join(words[place:][:_CONTEXT_WORDS])
    apart, whole = " ".join(map(spoken_form, sides)), spoken_form(" ".join(sides))
    return list(filter(str.isalnum, apart)) == list(filter(str.isalnum, whole))


def _cost(words: list[str], place: int) -> int | None:
    before, after = words[place - 1], words[place]
    if before.endswith(_MARKS):
        return None if after[0].isdigit() else 0  # "February 7, 2016" is read as one.
    return _COSTS.get(after) if place >= _LEAST_WORDS and before not in _COSTS else None
