"""Read the ABNF form of SRGS 1.0."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from lark import Lark, Transformer, UnexpectedInput, UnexpectedToken
from lark import Token as Lexeme

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats import checks
from voiceapp.grammar.formats.checks import Definition, Fault
from voiceapp.grammar.rules import Expansion, Reference, Repeat, Rule, RuleSet, Special, Tag, Token

# WORD is wider than the standard's Nmtoken, because authors write "what's" without quotes.
_SYNTAX = r"""
start: declaration* rule*
!declaration: "language" WORD ";" | "mode" WORD ";" | "root" NAME ";"
    | "base" ANGLED ";" | "tag-format" ANGLED ";" | "lexicon" ANGLED ("~" ANGLED)? ";"
    | ("meta" | "http-equiv") STRING "is" STRING ";" | TAG ";"
rule: [PUBLIC | PRIVATE] NAME "=" alternatives ";"
alternatives: alternative ("|" alternative)*
alternative: [WEIGHT] item+
?item: atom _LANGUAGE? | atom _LANGUAGE? ANGLED -> repeat
?atom: WORD -> word | QUOTED -> quoted | TAG -> tag | NAME -> local | URI -> external
    | "(" alternatives ")" | "[" alternatives "]" -> optional | "(" ")" -> null | "[" "]" -> null

PUBLIC: "public"
PRIVATE: "private"
WORD: /[^\s;=|*+?()\[\]<>{}\/!$"]+/
NAME: /\$[^\s;=|*+?()\[\]<>{}\/!$"]+/
URI: /\$<[^<>\n]*>(~<[^<>\n]*>)?/
ANGLED: /<[^<>]*>/
QUOTED: /"[^"]*"/
STRING: /"[^"]*"|'[^']*'/
TAG: /\{!\{.*?\}!\}|\{(?!!\{)[^}]*\}/s
WEIGHT: /\/\s*(\d+\.?\d*|\.\d+)\s*\//
_LANGUAGE: /![A-Za-z]+(-[A-Za-z0-9]+)*/
%ignore /\s+|\/\/[^\n]*|\/\*.*?\*\//s
"""
_HEADER = re.compile(r"#ABNF 1\.0(?: [A-Za-z][\w.:-]*)?;[ \t]*(?=\n|\Z)")
_REPEAT = re.compile(r"<\s*(\d{1,9})\s*(?:(-)\s*(\d{1,9})?\s*)?(?:/\s*(\d+\.?\d*|\.\d+)\s*/\s*)?>")
_SINGLE_DECLARATIONS = {"language", "mode", "root", "base", "tag-format"}
_NESTING = {"LPAR": 1, "LSQB": 1, "RPAR": -1, "RSQB": -1}
_CURES = {
    "*": 'write <0-> to repeat, or "*" in quotes for the key',
    "+": "write <1-> to repeat",
    "?": "put what is optional in [ ]",
    "=": "end the rule before this one with ;",
    ";": "close every ( and [, and write () for an empty rule or alternative",
    "|": "write () for an empty alternative",
    '"': "close the quotes",
    "{": "close the tag",
    "}": "write a tag that holds } as {!{ ... }!}",
    "/": "close a comment with */, and start an alternative with its weight, as in /2.5/",
}


class _Builder(Transformer[Lexeme, Any]):
    """Builds the model during the parse, so no tree is made. It is shared, and keeps no state."""

    start = declaration = list

    def rule(self, parts: list[Any]) -> Definition:
        scope, name, expansion = parts
        return Definition(name, name[1:], Rule(expansion, public=scope == "public"))

    def alternatives(self, parts: list[tuple[float | None, Expansion]]) -> Expansion:
        return checks.choice(parts)

    def alternative(self, parts: list[Any]) -> tuple[float | None, Expansion]:
        mark, *items = parts
        return checks.checked_weight(mark, float(mark[1:-1])) if mark else None, checks.sequence(items)

    def repeat(self, parts: list[Any]) -> Repeat:
        item, mark = parts
        match = _REPEAT.fullmatch(mark)
        if not match:
            raise Fault(mark, f"{mark} is not a repeat; write <2>, <1-3>, <1-> or <0-1 /0.6/>")
        least = int(match[1])
        most = int(match[3]) if match[3] else None if match[2] else least
        probability = float(match[4]) if match[4] else None
        return checks.checked_repeat(mark, mark, Repeat(item, least, most, probability))

    def optional(self, parts: list[Expansion]) -> Repeat:
        return Repeat(parts[0], 0, 1)

    def null(self, _: list[Any]) -> Special:
        return Special.NULL

    def word(self, parts: list[Lexeme]) -> Token:
        return Token(parts[0].value)

    def quoted(self, parts: list[Lexeme]) -> Token:
        if text := " ".join(parts[0][1:-1].split()):
            return Token(text)
        raise Fault(parts[0], "the quotes are empty; put a word in them, or write $NULL")

    def tag(self, parts: list[Lexeme]) -> Tag:
        width = 3 if parts[0].startswith("{!{") else 1
        return Tag(parts[0][width:-width].strip())

    def local(self, parts: list[Lexeme]) -> Reference | Special:
        name = parts[0][1:]
        return Special.__members__.get(name) or Reference(name)

    def external(self, parts: list[Lexeme]) -> Reference:
        return _reference(parts[0])


@cache
def _parser() -> Lark:
    return Lark(_SYNTAX, parser="lalr", transformer=_Builder())


def read_abnf(text: str, source: str) -> RuleSet:
    """Read one grammar. `source` names it in errors; references to other grammars are not followed."""
    text = checks.plain_lines(text)
    header = _HEADER.match(text)
    if not header:
        raise GrammarError(
            f"{source}:1:1: the ABNF header is missing or wrong; "
            "make the first line '#ABNF 1.0 UTF-8;', with nothing else on it"
        )
    try:
        # The header's line break stays, so line numbers hold.
        parse = _parser().parse_interactive(text[header.end() :])
        lexemes = _drain(parse.iter_parse())
        return _assemble(parse.feed_eof(lexemes[-1] if lexemes else None), lexemes)  # type: ignore[no-untyped-call]
    except UnexpectedInput as error:
        raise GrammarError(f"{source}:{error.line}:{error.column}: {_explain(error)}") from None
    except Fault as fault:
        raise GrammarError(f"{source}:{fault}") from None


def _drain(stream: Iterator[Lexeme]) -> list[Lexeme]:
    """Run the parse, within the limit on nesting, and return its lexemes.

    In keypad mode, "star" and "pound" are turned into keys before the builder sees them.
    """
    lexemes: list[Lexeme] = []
    keypad, depth = False, 0
    for lexeme in stream:
        depth += _NESTING.get(lexeme.type, 0)
        checks.check_depth(lexeme, depth)
        if keypad and lexeme.type == "WORD":
            lexeme.value = checks.KEY_NAMES.get(lexeme, lexeme.value)
        keypad = keypad or (lexeme == "dtmf" and lexemes[-1].type == "MODE")
        lexemes.append(lexeme)
    return lexemes


def _explain(error: Any) -> str:
    if isinstance(error, UnexpectedToken):
        if error.token.type == "$END":
            return "the grammar stops in mid-statement; close every ( and [, and end it with ;"
        found, expected = str(error.token).split("\n")[0][:30], error.expected
    else:
        found, expected = error.char, error.allowed
    if "PUBLIC" in expected:
        cure = "write a rule as $name = words; and put declarations, such as root, before the first rule"
    elif expected & {"LPAR", "RPAR", "RSQB", "VBAR"}:
        cure = _CURES.get(found[0], "check that brackets pair up, and put literal symbols in quotes")
    elif "SEMICOLON" in expected:
        cure = "end the statement before this with ;"
    else:
        cure = "write a declaration like root $main; and a rule like $main = words;"
    return f"unexpected {found!r}; {cure}"


def _reference(lexeme: Lexeme) -> Reference:
    target, _, media_type = lexeme[2:-1].partition(">~<")
    return checks.srgs_reference(lexeme, target, media_type)


def _assemble(statements: list[Any], lexemes: list[Lexeme]) -> RuleSet:
    declared = _declarations([s for s in statements if not isinstance(s, Definition)])
    definitions = [s for s in statements if isinstance(s, Definition)]
    for place, name, _ in definitions:
        checks.check_srgs_name(place, name)
    mode = declared.get("mode")
    if mode is not None and mode not in ("voice", "dtmf"):
        raise Fault(mode, f"the mode {mode} is unknown; write voice or dtmf")
    if mode != "dtmf" and "language" not in declared:  # SRGS 4.5.
        raise Fault(checks.TOP, "no language is declared; add 'language en-US;' after the first line")
    rules = checks.collect_rules(definitions)
    if root := declared.get("root"):
        checks.check_defined(root, root[1:], rules, "root rule ${}")
    _check_references(lexemes, rules)
    base = declared.get("base") or declared.get("meta base")  # SRGS 4.9.1 gives this order.
    return RuleSet(
        rules,
        root=root[1:] if root else None,
        mode="dtmf" if mode == "dtmf" else "voice",
        language=None if mode == "dtmf" else str(declared["language"]),
        base=base[1:-1].strip() if base else None,
    )


def _declarations(statements: list[list[Lexeme]]) -> dict[str, Lexeme]:
    declared: dict[str, Lexeme] = {}
    for keyword, value, *rest in statements:
        if keyword in declared:
            raise Fault(keyword, f"{keyword} is declared twice; keep one declaration")
        if keyword in _SINGLE_DECLARATIONS:
            declared[keyword] = value
        elif keyword == "meta" and value[1:-1] == "base":
            declared["meta base"] = rest[1]
    return declared


def _check_references(lexemes: list[Lexeme], rules: dict[str, Rule]) -> None:
    """Check the references to rules. This works on lexemes, because the rule model records no positions."""
    for lexeme in lexemes:
        if lexeme.type == "NAME" and lexeme[1:] not in Special.__members__:
            checks.check_defined(lexeme, lexeme[1:], rules)
        elif lexeme.type == "URI" and (reference := _reference(lexeme)).rule and not reference.uri:
            checks.check_defined(lexeme, reference.rule, rules)
