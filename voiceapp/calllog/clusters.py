"""Group questions by meaning, so that one gap in the documents shows as one entry."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from voiceapp.calllog.reports import Row
from voiceapp.models.text import DIMENSIONS
from voiceapp.text.stems import QUESTION_OPENERS, STOP_WORDS
from voiceapp.text.words import words

Encode = Callable[[str], NDArray[np.float32]]

_LEAST_SIMILARITY = 0.55


def group_questions(turns: Iterable[Row], encode: Encode) -> list[list[Row]]:
    """Group questions by meaning. The groups with most questions still to correct come first.

    Each wording is compared with a group's commonest, so that a chain of near misses cannot join two topics.
    """
    groups: list[list[Row]] = []
    wordings = _wordings(turns)
    leaders = np.zeros((len(wordings), DIMENSIONS), np.float32)
    for wording in wordings:
        vector = _meaning(wording["corrected_text"] or wording["heard"], encode)
        similarities = leaders[: len(groups)] @ vector
        if groups and similarities.max() >= _LEAST_SIMILARITY:
            groups[similarities.argmax()].append(wording)
        else:
            leaders[len(groups)] = vector
            groups.append([wording])
    return sorted(groups, key=lambda group: -sum(len(w["turns"]) for w in group if not w["corrected_text"]))


def _meaning(question: str, encode: Encode) -> NDArray[np.float32]:
    """Embed a question as the mean of its whole text and its topic words.

    Whole questions group too much by form ("where can I"), and bare topic words lose their sense.
    """
    said = words(question)
    topic = [word for word in said if word not in STOP_WORDS and word not in QUESTION_OPENERS]
    vector = encode(" ".join(said)) + encode(" ".join(topic or said))
    return np.asarray(vector / np.linalg.norm(vector), np.float32)


def _wordings(turns: Iterable[Row]) -> list[Row]:
    """Merge turns that have the same words and correction into one row, which lists their ids."""
    alike: dict[object, list[Row]] = defaultdict(list)
    for turn in turns:
        alike[tuple(words(turn["heard"])), turn["corrected_text"], turn["corrected_doc"]].append(turn)
    commonest = sorted(alike.values(), key=len, reverse=True)
    return [same[0] | {"turns": [turn["id"] for turn in same]} for same in commonest]
