"""Follow references from rule to rule and from file to file, loading each only on entry."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from voiceapp.grammar.abnf import read_abnf
from voiceapp.grammar.chart import Column, Subgrammar
from voiceapp.grammar.network import Network, RuleNetwork
from voiceapp.grammar.parser import Phrase, parse
from voiceapp.grammar.rules import Reference, RuleSet
from voiceapp.grammar.store import Store

_SLOT = "slot:"
_BYTES_PER_CHARACTER = 20


@dataclass(frozen=True, eq=False)
class _File:
    path: Path
    content: RuleSet
    size_bytes: int


def _read(path: Path) -> _File:
    text = path.read_text(encoding="utf-8")
    return _File(path, read_abnf(text, str(path)), len(text) * _BYTES_PER_CHARACTER)


@dataclass(frozen=True)
class RuleGrammar:
    """A strict grammar: one rule of a file. `$<slot:name>` in it stands for `slots[name]`."""

    store: Store
    path: Path
    rule: str | None = None
    slots: Mapping[str, Network] = field(default_factory=dict)
    strict: bool = True

    def start(self) -> Column:
        return Column.first(self.root())

    def root(self) -> Subgrammar:
        return self._enter(self._file(self.path), self.rule)

    def parse(self, text: str) -> list[Phrase] | None:
        return parse(self.start(), text)

    def _file(self, path: Path) -> _File:
        return self.store.enter(path, partial(_read, path))

    def _enter(self, file: _File, rule: str | None) -> Subgrammar:
        name = rule or file.content.root or ""
        expand = partial(RuleNetwork, file.content.rules[name].expansion, f"{file.path}: ${name}")
        return Subgrammar(name, self.store.enter((file.path, name), expand), partial(self._resolve, file))

    def _resolve(self, file: _File, reference: Reference) -> Subgrammar | None:
        if reference.uri is None:
            return self._enter(file, reference.rule)
        if reference.uri.startswith(_SLOT):
            name = reference.uri.removeprefix(_SLOT)
            network = self.slots.get(name)
            return Subgrammar(name, network, partial(self._resolve, file)) if network else None
        return self._enter(self._file(file.path.parent / reference.uri), reference.rule)
