"""Beam search over Whisper's pieces, steered by a grammar."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from voiceapp.asr.whisper.cursor import Cursor
from voiceapp.asr.whisper.model import Prefix, PrefixTree
from voiceapp.asr.whisper.pieces import END, Pieces
from voiceapp.audio.endpointer import Utterance
from voiceapp.cancellation import checkpoint
from voiceapp.grammar.walk import IMPOSSIBLE, Grammar

# Margins and costs are in log probability.
_MARGIN = 9.0  # A path this far below the best is dropped,
_FINISHED_MARGIN = 4.0  # and so is one this far below a transcript that is already whole.
_OPEN_MARGIN = 5.0  # Stands in for the first where the best path can meet no dead end.
_GUESSES = 8  # How many of Whisper's own best pieces each path tries, and as many of the grammar's.
_MOST_STALLED_PIECES = 3  # Past the end of the speech, further pieces are made up.
_LEAST_LEFT = 0.01  # Of a transcript's probability, since the costs of skipping make the sums inexact.
_PIECES_PER_S = 10  # More than anyone says; it ends a search that has begun to loop.

# Every piece costs probability, so a search would rather skip words or stop early. Whisper's
# alignment heads show how far a path has listened, and it pays for speech that it passes over.
_SKIP_COST_PER_S = 12.0
_USUAL_COST_PER_S = 3.0
_LONGEST_PIECE_S = 0.7
_LAST_PIECE_S = 0.4
# Rather than end, a path may begin the transcript again, and its alignment heads then go back too.
_OPENING_WORDS = 2
_REWOUND_S = 0.5


class BeamResult(NamedTuple):
    text: str
    words: tuple[str, ...]
    acoustic: float  # Whisper's log probability, less the cost of skipped speech.
    weight: float  # The grammar's.

    @property
    def score(self) -> float:
        return self.acoustic + self.weight


@dataclass(frozen=True, slots=True)
class _BeamPath:
    prefix: Prefix
    cursor: Cursor
    text: str = ""
    acoustic: float = 0.0
    heard_s: float = 0.0  # Seconds of speech behind it, pauses not counted.
    stalled: int = 0  # Pieces since it last heard more.

    @property
    def score(self) -> float:
        return self.acoustic + self.cursor.score

    @property
    def priority(self) -> float:
        """The score for pruning. It credits the speech consumed, since lagging paths have more to pay."""
        return self.score + _USUAL_COST_PER_S * self.heard_s


class BeamSearch:
    def __init__(
        self, tree: PrefixTree, pieces: Pieces, utterance: Utterance, grammar: Grammar | None
    ) -> None:
        self._tree = tree
        self._pieces = pieces
        self._utterance = utterance
        self._grammar = grammar
        self._speech_s = utterance.speech_before_s(utterance.speech_end_s)
        self._endings = np.array([END, *pieces.full_stops])
        # Only a strict grammar can leave no better place to end.
        self._least_ending = IMPOSSIBLE if grammar and grammar.strict else -_MARGIN - _FINISHED_MARGIN
        self._most_stalled = _MOST_STALLED_PIECES * (2 if grammar and grammar.strict else 1)
        self._margin = _MARGIN if grammar and grammar.strict else _OPEN_MARGIN
        self._finished: dict[tuple[str, ...], BeamResult] = {}

    def run(self, width: int) -> list[BeamResult]:
        """The likeliest transcripts that the grammar allows, best first, no two with the same words."""
        paths = [_BeamPath(self._tree.root, Cursor.start(self._grammar))]
        for _ in range(round(_PIECES_PER_S * (self._speech_s + 2))):
            checkpoint()
            self._tree.evaluate([path.prefix for path in paths])
            paths = [self._listen(path) for path in paths if not self._starts_over(path)]
            if not paths:
                break
            for path in paths:
                self._finish(path)
            floor = max(path.score + path.prefix.scores.top for path in paths) - _MARGIN
            paths = self._prune((longer for path in paths for longer in self._extend(path, floor)), width)
            if not paths:
                break
        ranked = sorted(map(self._less_decimals, self._finished.values()), key=lambda each: -each.score)
        return [transcript for transcript in ranked if transcript.score > ranked[0].score - _MARGIN]

    def _less_decimals(self, transcript: BeamResult) -> BeamResult:
        """The stop that ended "at 9" may be that of "at 9.30", whose probability it must give up."""
        if not transcript.text[-1].isdigit():
            return transcript
        longer = re.compile(rf"{re.escape(transcript.text)}\.\d")
        others = (each.acoustic for each in self._finished.values() if longer.match(each.text))
        left = 1 - sum(math.exp(min(acoustic - transcript.acoustic, 0)) for acoustic in others)
        return transcript._replace(acoustic=transcript.acoustic + math.log(max(left, _LEAST_LEFT)))

    def _starts_over(self, path: _BeamPath) -> bool:
        """Whether it repeats its opening from the same audio. A caller's own repetition comes later in it."""
        words = path.cursor.words
        if len(words) < 2 * _OPENING_WORDS or words[-_OPENING_WORDS:] != words[:_OPENING_WORDS]:
            return False
        return self._utterance.speech_before_s(path.prefix.position_s) < path.heard_s - _REWOUND_S

    def _listen(self, path: _BeamPath) -> _BeamPath:
        heard_s = max(path.heard_s, self._utterance.speech_before_s(path.prefix.position_s))
        skipped_s = max(heard_s - path.heard_s - _LONGEST_PIECE_S, 0.0)
        acoustic = path.acoustic - _SKIP_COST_PER_S * skipped_s
        return _BeamPath(
            path.prefix,
            path.cursor,
            path.text,
            acoustic,
            heard_s,
            0 if heard_s > path.heard_s else path.stalled + 1,
        )

    def _unheard_s(self, path: _BeamPath) -> float:
        return max(self._speech_s - path.heard_s - _LAST_PIECE_S, 0.0)

    def _finish(self, path: _BeamPath) -> None:
        """End `path` here, if its grammar can.

        A full stop counts as the end: in a short window, Whisper tends to follow it with a repetition.
        """
        ending = path.prefix.scores.of_any(self._endings)
        if (
            not path.cursor.partial
            or ending < self._least_ending
            or (weight := path.cursor.final_score) == IMPOSSIBLE
        ):
            return
        acoustic = path.acoustic + ending - _SKIP_COST_PER_S * self._unheard_s(path)
        text, words = path.text.strip(), (*path.cursor.words, path.cursor.partial)
        if twin := self._finished.get(words):
            text = twin.text if twin.acoustic > acoustic else text
            acoustic = float(np.logaddexp(acoustic, twin.acoustic))
        self._finished[words] = BeamResult(text, words, acoustic, weight)

    def _extend(self, path: _BeamPath, floor: float) -> Iterator[_BeamPath]:
        if path.stalled > self._most_stalled and not self._unheard_s(path):
            return
        scores = path.prefix.scores
        tried = scores.best(scores.above(floor - path.score), _GUESSES)
        if proposals := path.cursor.proposals(self._pieces):
            tried += scores.best(np.array(proposals), _GUESSES)
        for piece in dict.fromkeys(tried):
            if self._may_follow(path, piece) and (cursor := path.cursor.then(self._pieces.spelling(piece))):
                text, acoustic = path.text + self._pieces.texts[piece], path.acoustic + scores.of(piece)
                yield _BeamPath(path.prefix.then(piece), cursor, text, acoustic, path.heard_s, path.stalled)

    def _may_follow(self, path: _BeamPath, piece: int) -> bool:
        word = path.cursor.partial
        if self._pieces.spelling(piece).strip(" '"):
            return True
        if piece == END or not word:  # Punctuation only ever follows a word.
            return False
        # As in "p.m" and "4.50".
        inside_a_word = self._pieces.texts[piece] == "." and (len(word) == 1 or word.isdigit())
        return piece not in self._pieces.full_stops or inside_a_word or self._unheard_s(path) > 0

    def _prune(self, candidates: Iterable[_BeamPath], width: int) -> list[_BeamPath]:
        """Keep the best paths, pooling those that differ only in letter case or punctuation."""
        pooled: dict[tuple[tuple[str, ...], str], _BeamPath] = {}
        for path in sorted(candidates, key=lambda path: -path.score):
            key = (path.cursor.words, path.cursor.partial)
            twin = pooled.get(key)
            pooled[key] = (
                replace(twin, acoustic=float(np.logaddexp(twin.acoustic, path.acoustic))) if twin else path
            )
        best = sorted(pooled.values(), key=lambda path: -path.priority)[:width]
        whole = max((transcript.score for transcript in self._finished.values()), default=IMPOSSIBLE)
        return [
            path for path in best if path.score > max(best[0].score - self._margin, whole - _FINISHED_MARGIN)
        ]
