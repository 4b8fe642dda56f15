"""Resolve references between rules and between files, loading each only when a search enters it."""

import logging
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from voiceapp.grammar.chart import Column, Subgrammar
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.reader import read_grammar
from voiceapp.grammar.loading.sources import Loader, Source, Visit, uri_of
from voiceapp.grammar.loading.store import Store
from voiceapp.grammar.network import Network, RuleNetwork, count_items
from voiceapp.grammar.parser import Phrase, parse
from voiceapp.grammar.rules import Alternatives, Reference, Rule, RuleSet
from voiceapp.settings import AsrOptions, bundled

log = logging.getLogger(__name__)

SUBGRAMMAR = "subgrammar:"
MAX_REPEATED_ITEMS = 300_000  # In a file, since each of many rules may be just under the limit for one.
_BYTES_PER_FILE, _BYTES_PER_RULE, _BYTES_PER_ITEM = 1000, 150, 90  # As measured with tracemalloc.

Subgrammars = Mapping[str, Source | Network]


@dataclass(frozen=True, eq=False)
class _GrammarFile:
    source: Source
    content: RuleSet
    size_bytes: int = 0

    @classmethod
    def read(cls, source: Source) -> "_GrammarFile":
        content = read_grammar(source.content, source.name)
        written = {name: count_items(rule.expansion) for name, rule in content.rules.items()}
        repeated = {
            name: count_items(rule.expansion, unrolled=True) - written[name]
            for name, rule in content.rules.items()
        }
        if sum(repeated.values()) > MAX_REPEATED_ITEMS:
            raise GrammarError(
                f"{source.name}: ${max(repeated, key=repeated.__getitem__)} repeats too much: the file would "
                f"grow by over {MAX_REPEATED_ITEMS:,} items; lower the counts, or leave the upper one open "
                "as in <1->"
            )
        parsed_bytes = _BYTES_PER_RULE * len(written) + _BYTES_PER_ITEM * sum(written.values())
        return cls(source, content, _BYTES_PER_FILE + len(source.content) + parsed_bytes)


class Library:
    """Opens grammars that share one memory budget and one list of allowed hosts."""

    def __init__(self, store: Store | None = None, allowed_hosts: Iterable[str] = ()) -> None:
        self.store = store or Store()
        self.loader = Loader(allowed_hosts)

    @classmethod
    def of(cls, asr_options: AsrOptions) -> "Library":
        return cls(Store(round(asr_options.grammar_memory_mb * 2**20)), asr_options.allowed_hosts)

    def read(self, source: Source) -> _GrammarFile:
        return self.store.enter(source.key, partial(_GrammarFile.read, source))

    def open(self, name: str) -> "RuleGrammar":
        """The grammar at a path or URL, or a built-in one."""
        return RuleGrammar(self, [Reference(None, uri_of(name))])

    def bundled(
        self, file: str, rule: str | None = None, subgrammars: Subgrammars | None = None
    ) -> "RuleGrammar":
        return RuleGrammar(self, [bundled_rule(file, rule)], subgrammars or {})


def bundled_rule(file: str, rule: str | None = None) -> Reference:
    return Reference(rule, (bundled("grammars") / file).as_uri())


_TOP = _GrammarFile(Source("the grammar", "file:///", b""), RuleSet())


@dataclass(frozen=True)
class RuleGrammar:
    """A strict grammar: any one of `roots`. `$<subgrammar:name>` in it stands for `subgrammars[name]`.

    Make one for each utterance. It keeps the bytes of every file that it has entered, so that
    one which changes meanwhile, or is evicted and entered again, reads the same.
    """

    library: Library
    roots: Sequence[Reference]
    subgrammars: Subgrammars = field(default_factory=dict)
    lenient: bool = False  # A reference that fails is logged and matches nothing, so that a call goes on.
    _visit: Visit = field(default_factory=Visit)
    _failed: set[Hashable] = field(default_factory=set)
    strict = True

    def start(self) -> Column:
        return Column.first(self.root(), self.lenient)

    def root(self) -> Subgrammar:
        if len(self.roots) == 1 and (only := self._resolve(_TOP, self.roots[0])):
            return only
        network = RuleNetwork(Rule(Alternatives(tuple(self.roots))), _TOP.source.name)
        return Subgrammar("", network, partial(self._resolve, _TOP))

    def parse(self, text: str, today: date | None = None) -> list[Phrase] | None:
        return parse(self.start(), text, today)

    def _resolve(self, file: _GrammarFile, reference: Reference) -> Subgrammar | None:
        if (file.source.key, reference) in self._failed:
            return None
        try:
            return self._follow(file, reference)
        except GrammarError as error:
            if not self.lenient:
                raise
            log.warning("%s", error)
            self._failed.add((file.source.key, reference))
            return None

    def _follow(self, file: _GrammarFile, reference: Reference) -> Subgrammar | None:
        if reference.uri is None:
            return self._enter(file, reference.rule)
        if not reference.uri.startswith(SUBGRAMMAR):
            return self._enter(self._find(file, reference), reference.rule)
        name = reference.uri.removeprefix(SUBGRAMMAR)
        match self.subgrammars.get(name):
            case None:  # Not added yet, or removed: it matches nothing.
                return None
            case Source() as source:
                return self._enter(self._exporting(source, reference.rule, file), reference.rule)
            case network:
                return Subgrammar(name, network, partial(self._resolve, file))

    def _find(self, file: _GrammarFile, reference: Reference) -> _GrammarFile:
        refusals = []  # As text: an exception would tie this frame, and all it holds, into a cycle.
        for relative in (reference.uri or "", *reference.fallbacks):
            try:
                source = self._visit.load(
                    file.source.locate(relative, file.content.base), self.library.loader, hurried=self.lenient
                )
                return self._exporting(source, reference.rule, file)
            except GrammarError as error:
                refusals.append(str(error))
        raise GrammarError(refusals[0])

    def _exporting(self, source: Source, rule: str | None, referrer: _GrammarFile) -> _GrammarFile:
        """The file of `source`, if it offers `rule` to `referrer` (SRGS 2.2.2, 3.2 and 4.6)."""
        file = self.library.read(source)
        content, wants = file.content, f"{referrer.source.name} refers to {source.name}"
        if rule and not (rule in content.rules and content.rules[rule].public):
            raise GrammarError(f"{wants}, which has no public rule ${rule}; define it there as public")
        if not rule and not content.root and not any(each.public for each in content.rules.values()):
            raise GrammarError(f"{source.name} has no root and no public rule; declare one")
        if referrer is not _TOP and content.mode != referrer.content.mode:
            raise GrammarError(f"{wants}, whose mode is {content.mode}; give both the same mode")
        return file

    def _enter(self, file: _GrammarFile, rule: str | None) -> Subgrammar:
        name = rule or file.content.root or ""
        network = self.library.store.enter((file.source.key, name), partial(_expand, file, name))
        return Subgrammar(name, network, partial(self._resolve, file), file.source.builtin)


def _expand(file: _GrammarFile, name: str) -> RuleNetwork:
    """Build the network of one rule or, without a name, of a choice of the file's public rules."""
    rules = file.content.rules
    rule = rules.get(name) or Rule(
        Alternatives(tuple(Reference(each) for each in rules if rules[each].public))
    )
    return RuleNetwork(rule, f"{file.source.name}: ${name}", file.content.mode)
