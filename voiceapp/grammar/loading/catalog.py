"""Named subgrammars that can be added, replaced, removed and selected while calls run (SRI [0028])."""

import re
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike, fspath

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.loading.library import SUBGRAMMAR, Library, RuleGrammar
from voiceapp.grammar.loading.sources import Source, uri_of
from voiceapp.grammar.loading.store import GrammarStats
from voiceapp.grammar.network import RuleNetwork
from voiceapp.grammar.rules import Reference, references

_NAME = re.compile(r"[\w.-]{1,100}")
_RESERVED = ("topic", "choices")


@dataclass(frozen=True)
class _Version:
    sources: Mapping[str, Source | None] = field(default_factory=dict)  # None hides a shared one from a call.
    selected: tuple[str, ...] | None = None


class Grammars:
    """A set of named subgrammars that can change while calls run.

    Each change makes a new version, so an utterance under way keeps the one it began with. A grammar is
    given by `location` (a path, a URL or `builtin:NAME`), or as `text`.
    """

    def __init__(self, library: Library, shared: "Grammars | None" = None) -> None:
        self._library = library
        self._shared = shared
        self._version = _Version()
        self._lock = threading.Lock()

    def for_call(self) -> "Grammars":
        """A view that follows these grammars, but its own changes reach no one else."""
        return Grammars(self._library, self)

    def add(
        self, name: str, location: str | PathLike[str] | None = None, *, text: str | bytes | None = None
    ) -> None:
        source = self._checked(name, location, text)
        with self._lock:
            if name in self.names:
                raise GrammarError(
                    f"There is already a subgrammar {name!r}; replace it, or choose another name"
                )
            self._put(name, source)

    def replace(
        self, name: str, location: str | PathLike[str] | None = None, *, text: str | bytes | None = None
    ) -> None:
        """Swap a subgrammar. If the new one cannot be used, this raises and the old one goes on serving."""
        source = self._checked(name, location, text)
        with self._lock:
            self._require(name)
            self._put(name, source)

    def remove(self, name: str) -> None:
        with self._lock:
            self._require(name)
            self._put(name, None)

    def select(self, *names: str) -> None:
        """Listen for these alone. The others can still be referred to. At first, all are selected."""
        with self._lock:
            self._require(*names)
            self._version = replace(self._version, selected=names)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._current()[0])

    @property
    def selected(self) -> tuple[str, ...]:
        return self._current()[1]

    @property
    def stats(self) -> GrammarStats:
        return self._library.store.stats

    def snapshot(self, lenient: bool = False) -> RuleGrammar:
        """The selected grammars as they are now, for one utterance."""
        sources, selected = self._current()
        return RuleGrammar(
            self._library, [Reference(None, SUBGRAMMAR + name) for name in selected], sources, lenient
        )

    def _current(self) -> tuple[dict[str, Source], tuple[str, ...]]:
        versions = list(self._versions())
        merged = {name: source for version in versions for name, source in version.sources.items()}
        sources = {name: source for name, source in merged.items() if source}
        selected = next((each.selected for each in reversed(versions) if each.selected is not None), sources)
        return sources, tuple(name for name in selected if name in sources)

    def _versions(self) -> Iterator[_Version]:
        if self._shared:
            yield from self._shared._versions()
        yield self._version

    def _put(self, name: str, source: Source | None) -> None:
        sources = {**self._version.sources, name: source}
        if source is None and not (self._shared and name in self._shared.names):
            del sources[name]  # There is nothing to hide.
        self._version = replace(self._version, sources=sources)

    def _require(self, *names: str) -> None:
        if missing := [name for name in names if name not in self.names]:
            raise GrammarError(f"There is no subgrammar {missing[0]!r}; add it first")

    def _checked(self, name: str, location: str | PathLike[str] | None, text: str | bytes | None) -> Source:
        """Load and validate a grammar, without loading any that it refers to only after a word."""
        if name in _RESERVED:
            raise GrammarError(f"The dialog uses the subgrammar name {name!r} itself; choose another")
        if not _NAME.fullmatch(name):
            raise GrammarError(f"{name!r} cannot name a subgrammar; use letters, digits, _, . and -")
        if location is not None and text is None:
            source = self._library.loader.load(uri_of(fspath(location)))
        elif text is not None and location is None:
            source = Source(name, "", text if isinstance(text, bytes) else text.encode("utf-8-sig"))
        else:
            raise GrammarError(f"Give the subgrammar {name!r} either a location or its text")
        file = self._library.read(source)  # Held to the end, so that it is read once under any budget.
        content = file.content
        for rule_name, rule in content.rules.items():
            RuleNetwork(rule, f"{source.name}: ${rule_name}")  # It raises if the rule repeats too much.
            for reference in references(rule.expansion):
                if reference.uri and not reference.uri.startswith(SUBGRAMMAR) and not reference.fallbacks:
                    self._library.loader.check(source.locate(reference.uri, content.base))
        # Asking for a weight makes the parser enter every rule that can come before the first word.
        RuleGrammar(self._library, [Reference(None, SUBGRAMMAR + name)], {name: source}).start().final  # noqa: B018
        return source
