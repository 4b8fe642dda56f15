"""Tell the phrase that carries a request from what it asks about."""

from collections.abc import Iterable

from voiceapp.grammar.library import Library
from voiceapp.grammar.network import END, START, Arc, Jump


class _AnyWords:
    def arcs(self, node: int, word: str) -> Iterable[Arc]:
        return (
            [Arc(START, word, START, -10.0, word), Arc(START, word, END, -10.0, word)]
            if node == START
            else []
        )

    def jumps(self, node: int) -> Iterable[Jump]:
        return ()

    def words(self, node: int, prefix: str) -> Iterable[str]:
        return ()

    def lookahead(self, node: int, prefix: str) -> float:
        return -10.0


class Forms:
    def __init__(self, library: Library) -> None:
        self._requests = library.bundled("carriers.gram", "addressed", {"topic": _AnyWords()})

    def content(self, text: str) -> str:
        phrases = self._requests.parse(text) if len(text) < 200 else None
        return next((phrase.text for phrase in phrases or () if phrase.rule == "subject"), text)
