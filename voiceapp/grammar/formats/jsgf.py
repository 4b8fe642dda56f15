"""Read the JSpeech Grammar Format 1.0."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import quote

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats import checks
from voiceapp.grammar.formats.checks import Definition, Fault
from voiceapp.grammar.rules import Expansion, Reference, Repeat, Rule, RuleSet, Special, Tag, Token

_HEADER = re.compile(r"\s*#JSGF[ \t]+V?1\.0(?:[ \t]+[\w.:-]+(?:[ \t]+([\w-]+))?)?[ \t]*;", re.IGNORECASE)
_LEXEME = re.compile(
    r"""(?P<blank>\s+|//[^\n]*|/\*.*?\*/)
    | (?P<word>[^\s;=|*+<>()\[\]{}/"]+)
    | (?P<name><[^\s<>]+>)
    | (?P<quoted>"(?:[^"\\]|\\.)*+")
    | (?P<tag>\{(?:[^}\\]|\\.)*+\})
    | (?P<weight>/\s*(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[fF]?\s*/)
    | .""",
    re.VERBOSE | re.DOTALL,
)
_GRAMMAR_NAME = re.compile(r"[\w$-]+(\.[\w$-]+)*")
_SPECIALS = {"NULL": Special.NULL, "VOID": Special.VOID}
_ATOMS = ("word", "quoted", "name", "(", "[")
_CURES = {
    "=": "end the rule before this one with ;",
    '"': "close the quotes",
    "{": "close the tag",
    "<": "write a rule name as <name>, without spaces",
    "/": "close a comment with */, and start an alternative with its weight, as in /2.5/",
}


class _Lexeme(NamedTuple):
    kind: str  # A group of _LEXEME, "end", or the symbol itself.
    text: str
    line: int
    column: int


def read_jsgf(text: str, source: str) -> RuleSet:
    """Read one grammar. `source` names it in errors; imports are not followed."""
    text = checks.plain_lines(text)
    if not (header := _HEADER.match(text)):
        raise GrammarError(f"{source}:1:1: the JSGF header is missing or wrong; begin with '#JSGF V1.0;'")
    try:
        rules = _Parser(list(_lexemes(text, header.end()))).grammar()
    except Fault as fault:
        raise GrammarError(f"{source}:{fault}") from None
    return RuleSet(rules, language=(header[1] or "en-US").replace("_", "-"))


def _lexemes(text: str, start: int) -> Iterator[_Lexeme]:
    line, line_start = text.count("\n", 0, start) + 1, text.rfind("\n", 0, start) + 1
    for match in _LEXEME.finditer(text, start):
        lexeme = _Lexeme(match.lastgroup or match[0], match[0], line, match.start() - line_start + 1)
        if lexeme.kind in ('"', "{", "<", "/"):  # Going on would search to the end again for each.
            raise Fault(lexeme, f"unexpected {lexeme.text!r}; {_CURES[lexeme.kind]}")
        if lexeme.kind != "blank":
            yield lexeme
        if breaks := match[0].count("\n"):
            line, line_start = line + breaks, match.start() + match[0].rfind("\n") + 1
    yield _Lexeme("end", "", line, len(text) - line_start + 1)


class _Parser:
    def __init__(self, lexemes: list[_Lexeme]) -> None:
        # A rule may be used before it is defined, and it hides an imported one of the same name.
        self._local = {
            lexemes[at - 1].text[1:-1] for at, lexeme in enumerate(lexemes) if at and lexeme.kind == "="
        }
        self._ahead = lexemes[::-1]
        self._name = ""
        self._imports: list[tuple[str, str]] = []  # A grammar's full name, and a rule or "*".

    def grammar(self) -> dict[str, Rule]:
        cure = "name the grammar after the header, as in 'grammar menu;'"
        if not self._keyword("grammar"):
            raise self._unexpected(cure)
        self._name = self._expect("word", cure).text
        self._expect(";", cure)
        definitions = []
        while self._ahead[-1].kind != "end":
            if self._keyword("import"):
                self._import()
            else:
                definitions.append(self._definition())
        return checks.collect_rules(definitions, "<{}>")

    def _import(self) -> None:
        cure = "write import <grammar.rule>; or import <grammar.*>;"
        lexeme = self._expect("name", cure)
        grammar, _, rule = lexeme.text[1:-1].rpartition(".")
        if not rule or not _GRAMMAR_NAME.fullmatch(grammar):
            raise Fault(lexeme, f"{lexeme.text} cannot be imported; {cure}")
        self._expect(";", cure)
        self._imports.append((grammar, rule))

    def _definition(self) -> Definition:
        cure = "write a rule as <name> = words; or public <name> = words;"
        public = self._keyword("public")
        lexeme = self._expect("name", cure)
        name = lexeme.text[1:-1]
        if name in _SPECIALS:
            raise Fault(lexeme, f"{lexeme.text} is a special rule; give yours another name")
        if "." in name:
            raise Fault(lexeme, f"{lexeme.text} is not a rule name; define it without the grammar's name")
        self._expect("=", cure)
        expansion = self._alternatives(0)
        self._expect(";", "end the rule with ;, check that brackets pair up, and put symbols in quotes")
        return Definition(lexeme, name, Rule(expansion, public))

    def _alternatives(self, depth: int) -> Expansion:
        parts: list[tuple[float | None, Expansion]] = []
        while True:
            mark = self._take("weight")
            weight = float(mark.text[1:-1].strip().rstrip("fF")) if mark else None
            expansion = self._sequence(depth)
            if weight != 0:  # In JSGF, a weight of zero switches an alternative off.
                parts.append((checks.checked_weight(mark, weight) if mark and weight else None, expansion))
            if not self._take("|"):
                return checks.choice(parts) if parts else Special.VOID

    def _sequence(self, depth: int) -> Expansion:
        items: list[Expansion] = []
        while self._ahead[-1].kind in _ATOMS:
            unit = [self._atom(depth)]
            while mark := self._take("tag", "*", "+"):
                if mark.kind == "tag":
                    unit.append(Tag(re.sub(r"\\([\\{}])", r"\1", mark.text[1:-1]).strip()))
                else:
                    unit = [Repeat(checks.sequence(unit), int(mark.kind == "+"), None)]
            items += unit
        if not items:
            raise self._unexpected("put a word or a rule here, or <NULL> for nothing")
        return checks.sequence(items)

    def _atom(self, depth: int) -> Expansion:
        lexeme = self._ahead.pop()
        match lexeme.kind:
            case "word":
                return Token(lexeme.text)
            case "quoted":
                if words := re.sub(r'\\([\\"])', r"\1", lexeme.text[1:-1]).split():
                    return Token(" ".join(words))
                raise Fault(lexeme, "the quotes are empty; put a word in them, or write <NULL>")
            case "name":
                return _SPECIALS.get(lexeme.text[1:-1]) or self._reference(lexeme)
        checks.check_depth(lexeme, depth + 1)
        inner = self._alternatives(depth + 1)
        self._expect(")" if lexeme.kind == "(" else "]", "close every ( and [")
        return inner if lexeme.kind == "(" else Repeat(inner, 0, 1)

    def _reference(self, lexeme: _Lexeme) -> Reference:
        qualifier, _, rule = lexeme.text[1:-1].rpartition(".")
        if not rule or (qualifier and not _GRAMMAR_NAME.fullmatch(qualifier)):
            raise Fault(lexeme, f"{lexeme.text} is not a rule name; write <rule> or <grammar.rule>")
        if rule in self._local and _may_mean(qualifier, self._name):
            return Reference(rule)
        imports = [each for each in self._imports if _may_mean(qualifier, each[0])]
        grammars = list(dict.fromkeys(grammar for grammar, imported in imports if imported == rule))
        if len(grammars) > 1:
            raise Fault(
                lexeme, f"{lexeme.text} is imported twice; write it in full, as <{grammars[0]}.{rule}>"
            )
        grammars = grammars or [grammar for grammar, imported in imports if imported == "*"]
        if not grammars and _may_mean(qualifier, self._name):
            checks.check_defined(lexeme, rule, self._local, "rule <{}>")
        uris = dict.fromkeys(uri for each in grammars or [qualifier] for uri in _files(each, self._name))
        first, *others = uris
        return Reference(rule, first, tuple(others))

    def _keyword(self, word: str) -> bool:
        return self._ahead[-1].text == word and bool(self._take("word"))

    def _take(self, *kinds: str) -> _Lexeme | None:
        return self._ahead.pop() if self._ahead[-1].kind in kinds else None

    def _expect(self, kind: str, cure: str) -> _Lexeme:
        if lexeme := self._take(kind):
            return lexeme
        raise self._unexpected(cure)

    def _unexpected(self, cure: str) -> Fault:
        lexeme = self._ahead[-1]
        found = repr(lexeme.text[:30]) if lexeme.text else "end of the grammar"
        return Fault(lexeme, f"unexpected {found}; {_CURES.get(lexeme.kind, cure)}")


def _may_mean(qualifier: str, grammar: str) -> bool:
    """Whether a reference with this qualifier may mean a rule of `grammar`."""
    return qualifier in ("", grammar, grammar.rpartition(".")[2])


def _files(grammar: str, importer: str) -> list[str]:
    """Where `grammar` may be, relative to the file of `importer`: by its package, or else beside it."""
    path = grammar.replace(".", "/")
    package, _, simple = grammar.rpartition(".")
    stems = ["../" * importer.count(".") + path, path, simple, grammar]
    if package in ("", importer.rpartition(".")[0]):
        stems.insert(0, simple)
    return [quote(stem + suffix) for stem in stems for suffix in (".gram", ".jsgf")]
