"""Put a caller's words as the documents would: numbers, the operator's rules, and synonyms."""

from datetime import date
from functools import lru_cache, partial

from voiceapp.grammar.loading.library import SUBGRAMMAR, Library, RuleGrammar, Subgrammars
from voiceapp.grammar.loading.sources import Source
from voiceapp.grammar.parser import Phrase
from voiceapp.grammar.rules import Reference
from voiceapp.grammar.spotter import spot
from voiceapp.index.index import Index
from voiceapp.text.stems import content_stems
from voiceapp.text.words import words
from voiceapp.understanding.context import Context, referent

_REMEMBERED_TEXTS = 64


class Rewriter:
    def __init__(self, index: Index, library: Library) -> None:
        self._word_list = index.additions.word_list()
        files = index.additions.rules
        self.subgrammars: Subgrammars = {
            f"rules {n}": Source("the index's rules", "", files[n].tobytes()) for n in range(len(files))
        }
        roots = [Reference(None, SUBGRAMMAR + name) for name in self.subgrammars]
        self.rules = RuleGrammar(library, roots, self.subgrammars, lenient=True)
        numbers = RuleGrammar(library, [Reference(None, "builtin:number"), Reference(None, "builtin:digits")])
        # A turn asks about the same hypotheses several times.
        self._numbers_in = lru_cache(_REMEMBERED_TEXTS)(partial(spot, numbers))

    def with_numbers(self, text: str, context: Context) -> str:
        """Numbers as the documents write them, and a bare one as the thing that it was said of earlier."""
        stems = content_stems(text)
        if not any(stem.isdigit() for stem in stems):
            return text
        for found in reversed(self._numbers_in(text)):
            before, digits, after = text[: found.start], found.phrases[0].value, text[found.end :]
            if named := referent(digits, before, context):
                text = f"{before}{named}{after}"
            elif len(digits) > 1 and content_stems(f"{before}{digits}{after}") == stems:
                text = f"{before}{digits}{after}"
        return text

    def with_values(self, text: str, today: date) -> tuple[str, tuple[Phrase, ...]]:
        """The text with the operator's phrases resolved and synonyms explained, and those phrases."""
        spotted = spot(self.rules, text, today) if self.rules.roots else []
        for found in reversed(spotted):
            if words(value := found.phrases[0].value) != words(text[found.start : found.end]):
                text = f"{text[: found.start]}{value}{text[found.end :]}"
        return self._word_list.explained(text), tuple(phrase for found in spotted for phrase in found.phrases)
