"""Put what a caller refers to in place of the phrase that refers to it, and apply their self-corrections."""

from collections.abc import Callable
from functools import lru_cache, partial

from voiceapp.grammar.loading.library import Library
from voiceapp.grammar.spotter import Spotted, spot
from voiceapp.text.chunker import noun_phrases
from voiceapp.text.stems import content_stems
from voiceapp.text.tags import tagged_runs
from voiceapp.text.words import words
from voiceapp.understanding.context import Context
from voiceapp.understanding.kinds import FRAMING_STEMS, Wanted, wanted_by

_MOST_WORDS_BESIDE_A_PRONOUN = 2
_LONGEST_REPAIR_WORDS = 6
_REMEMBERED_TEXTS = 64
_MOTION = frozenset(("get", "go", "drive", "walk", "ride", "travel"))
_EVERYDAY = frozenset(
    content_stems(
        "long often soon far late early go come get take bring need want know find happen last start"
    )
)
_MARKS = " ,.;:?!-—"


class Referents:
    def __init__(self, library: Library) -> None:
        # A turn asks about the same hypotheses several times.
        self._spotted = lru_cache(_REMEMBERED_TEXTS)(partial(spot, library.bundled("referents.gram")))

    def repaired(self, text: str) -> str:
        """Of "a fence, no sorry, a marriage license", what the caller ended up meaning."""
        if not (marks := self._spot(text, "repair")):
            return text
        before, repair = text[: marks[-1].start].strip(_MARKS), text[marks[-1].end :].lstrip(_MARKS)
        said, first = before.split(), words(repair)[:1]
        if not said or not first:
            return repair or before
        if wanted_by(repair) is not Wanted.HELP and noun_phrases(repair):  # The question starts afresh.
            return repair
        if _tags(repair)[:1] != ["pron"] and len(repair.split()) <= _LONGEST_REPAIR_WORDS:
            # A repair starts where the slip did: at the same word or, failing that, at the last noun phrase.
            for opening in (first, *(phrase.split()[:1] for phrase in noun_phrases(before)[-1:])):
                if places := [place for place, word in enumerate(said) if words(word)[:1] == opening]:
                    return " ".join([*said[: places[-1]], repair])
        return f"{before} {repair}"  # "I mean" was only a filler.

    def asked_again_of(self, text: str) -> str:
        """What follows "the same for", if the text starts so."""
        same = self._spot(text, "same")
        return text[same[0].end :].strip(_MARKS) if same and not words(text[: same[0].start]) else ""

    def leans(self, text: str, is_known: Callable[[str], bool]) -> bool:
        """Whether it names no subject of its own, as "how much is it?" and "what is the fee?" do not.

        A verb that the documents lack names one, as in "how do I vote?".
        """
        named = content_stems(" ".join(noun_phrases(text)))
        named += [stem for stem in content_stems(text) if not is_known(stem) and stem not in _EVERYDAY]
        return bool(self._anaphors(text)) or FRAMING_STEMS.issuperset(named)

    def resolved(self, text: str, context: Context) -> str:
        """A short question about "it", or about nothing, is about the topic. A longer one has its own."""
        if not context.topic:
            return text
        if not (anaphors := self._anaphors(text)):
            return text if content_stems(text) else f"{text.rstrip(_MARKS)} is {context.topic}"
        before, after = text[: anaphors[0].start], text[anaphors[0].end :]
        if len(content_stems(before + after)) > _MOST_WORDS_BESIDE_A_PRONOUN:
            return text
        if anaphors[0].phrases[0].rule == "place":
            before += "at " if _MOTION.isdisjoint(words(before)[-1:]) else "to "
        return f"{before}{context.topic}{after}"

    def _anaphors(self, text: str) -> list[Spotted]:
        def stands_alone(found: Spotted) -> bool:
            follows_noun = _tags(text[: found.start])[-1:] == ["noun"]
            return not follows_noun and set(_tags(text[found.end :])[:1]).isdisjoint(
                ("noun", "pron", "det", "of")
            )

        spotted = self._spot(text, "pronoun", "place", "demonstrative")
        return [each for each in spotted if each.phrases[0].rule != "demonstrative" or stands_alone(each)]

    def _spot(self, text: str, *rules: str) -> list[Spotted]:
        return [each for each in self._spotted(text) if each.phrases[0].rule in rules]


def _tags(text: str) -> list[str]:
    return [token.tag for run in tagged_runs(text) for token in run]
