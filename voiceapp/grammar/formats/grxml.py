"""Read the XML form of SRGS 1.0.

Expat is used bare: it reports columns, and it has no means to open a file or a URL.
"""

import logging
import re
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats import checks
from voiceapp.grammar.formats.checks import Definition, Fault, Position
from voiceapp.grammar.rules import Expansion, Reference, Repeat, Rule, RuleSet, Special, Tag, Token

log = logging.getLogger(__name__)

NAMESPACE = "http://www.w3.org/2001/06/grammar"

_XML = "http://www.w3.org/XML/1998/namespace"
_EXPANSIONS = {"item", "one-of", "ruleref", "tag", "token"}
_CHILDREN = {
    "grammar": {"rule", "meta", "metadata", "lexicon", "tag"},
    "rule": _EXPANSIONS | {"example"},
    "item": _EXPANSIONS,
    "one-of": {"item"},
}
_UNREAD = {"example", "lexicon", "metadata"}
_TOKEN = re.compile(r'"[^"]*"|[^\s"]+|"')
_REPEAT = re.compile(r"\s*(\d{1,9})\s*(?:(-)\s*(\d{1,9})?\s*)?")


@dataclass(slots=True)
class _OpenElement:
    name: str
    attributes: dict[str, str]
    place: Position
    depth: int  # In items.
    text: list[str] = field(default_factory=list)
    parts: list[tuple[float | None, Expansion]] = field(default_factory=list)

    def number(self, attribute: str) -> float | None:
        if (written := self.attributes.get(attribute)) is None:
            return None
        try:
            return float(written)
        except ValueError:
            raise Fault(self.place, f"the {attribute} {written!r} is no number; write one like 0.5") from None

    def content(self) -> Expansion:
        return checks.sequence([expansion for _, expansion in self.parts])


def read_grxml(text: str, source: str) -> RuleSet:
    """Read one grammar. `source` names it in errors; references to other grammars are not followed."""
    try:
        return _GrxmlHandler(source).read(text)
    except expat.ExpatError as error:
        raise GrammarError(
            f"{source}:{error.lineno}:{error.offset + 1}: broken XML ({expat.ErrorString(error.code)}); "
            "close every element, and write & as &amp; and < as &lt;"
        ) from None
    except Fault as fault:
        raise GrammarError(f"{source}:{fault}") from None


class _GrxmlHandler:
    """Builds the model as elements close, so no tree is made."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._open: list[_OpenElement] = []
        self._unread_depth = 0
        self._definitions: list[Definition] = []
        self._references: dict[str, Position] = {}
        self._meta_base: str | None = None
        self._keypad = False

    def read(self, text: str) -> RuleSet:
        parser = self._parser
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        try:
            parser.Parse(text, True)
        finally:
            del self._parser  # Its handlers point back here; the cycle would outlive an eviction.
        return self._assemble(self._open[0])

    def _place(self) -> Position:
        return Position(self._parser.CurrentLineNumber, self._parser.CurrentColumnNumber + 1)

    def _refuse_entity(self, name: str, *_: Any) -> None:
        raise Fault(
            self._place(), f"the entity {name} is not allowed; write its text in place, or use a rule"
        )

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        if self._unread_depth:
            self._unread_depth += 1
            return
        namespace, _, name = qualified.rpartition(" ")
        foreign, place = namespace not in (NAMESPACE, ""), self._place()
        if not self._open:
            if foreign or name != "grammar":
                raise Fault(place, f'<{name}> is no SRGS grammar; begin with <grammar xmlns="{NAMESPACE}">')
            self._keypad = attributes.get("mode") == "dtmf"
            self._open.append(_OpenElement(name, attributes, place, 0))
            return
        parent = self._open[-1]
        if not foreign and name not in _CHILDREN.get(parent.name, ()):
            allowed = ", ".join(sorted(_CHILDREN.get(parent.name, ()))) or "no element"
            raise Fault(place, f"<{name}> does not belong in <{parent.name}>, which takes {allowed}")
        self._take_tokens(parent)
        if foreign and parent.name != "grammar":  # SRGS 5.4 lets a reader ignore other namespaces.
            log.warning("%s:%d:%d: <%s> is not SRGS, so it is skipped.", self._source, *place, name)
        if foreign or name in _UNREAD:
            self._unread_depth = 1
            return
        self._open.append(_OpenElement(name, attributes, place, parent.depth + (name == "item")))
        checks.check_depth(place, self._open[-1].depth)

    def _text(self, text: str) -> None:
        if self._unread_depth:
            return
        element = self._open[-1]
        if element.name in ("rule", "item", "token", "tag"):
            element.text.append(text)
        elif text.strip():
            raise Fault(
                self._place(), f"words do not belong in <{element.name}>; put them in a rule's <item>"
            )

    def _end(self, _: str) -> None:
        if self._unread_depth:
            self._unread_depth -= 1
        elif len(self._open) > 1:
            element = self._open.pop()
            self._take_tokens(element)
            if element.name == "rule":
                self._definitions.append(_definition(element))
            elif element.name == "meta":
                if element.attributes.get("name") == "base":
                    self._meta_base = element.attributes.get("content")
            else:
                weight = element.number("weight")
                weight = None if weight is None else checks.checked_weight(element.place, weight)
                self._open[-1].parts.append((weight, self._expansion(element)))

    def _take_tokens(self, element: _OpenElement) -> None:
        if element.name not in ("rule", "item"):
            return
        for written in _TOKEN.findall("".join(element.text)):
            if written == '"':
                raise Fault(element.place, "a quote is left open; close it, or put the text in <token>")
            word = checks.KEY_NAMES.get(written, written) if self._keypad else written
            element.parts.append((None, _token(element, word.strip('"'))))
        element.text.clear()

    def _expansion(self, element: _OpenElement) -> Expansion:
        match element.name:
            case "token":
                return _token(element, "".join(element.text))
            case "tag":
                return Tag("".join(element.text).strip())
            case "ruleref":
                return self._reference(element)
            case "one-of":
                if not element.parts:
                    raise Fault(element.place, "<one-of> is empty; put an <item> in it")
                return checks.choice(element.parts)
        return _item(element)

    def _reference(self, element: _OpenElement) -> Reference | Special:
        uri, special = element.attributes.get("uri"), element.attributes.get("special")
        if uri is None and special in Special.__members__:
            return Special(special)
        if uri is None or special is not None:
            raise Fault(
                element.place, '<ruleref> takes either uri="#rule" or special="NULL", VOID or GARBAGE'
            )
        reference = checks.srgs_reference(element.place, uri, element.attributes.get("type", ""))
        if reference.rule and not reference.uri:
            self._references.setdefault(reference.rule, element.place)
        return reference

    def _assemble(self, grammar: _OpenElement) -> RuleSet:
        declared, place = grammar.attributes, grammar.place
        if declared.get("version", "1.0") != "1.0":
            raise Fault(place, f'the version {declared["version"]} is unknown; write version="1.0"')
        if declared.get("mode", "voice") not in ("voice", "dtmf"):
            raise Fault(place, f"the mode {declared['mode']} is unknown; write voice or dtmf")
        language = None if self._keypad else declared.get(f"{_XML} lang")
        if not self._keypad and not language:  # SRGS 4.5.
            raise Fault(place, 'no language is declared; add xml:lang="en-US" to <grammar>')
        rules = checks.collect_rules(self._definitions)
        if (root := declared.get("root")) is not None:
            checks.check_defined(place, root, rules, "root rule ${}")
        for name, used_at in self._references.items():
            checks.check_defined(used_at, name, rules)
        base = declared.get(f"{_XML} base") or self._meta_base  # SRGS 4.9.1 gives this order.
        return RuleSet(rules, root, "dtmf" if self._keypad else "voice", language, base)


def _token(element: _OpenElement, text: str) -> Token:
    if not text.strip():
        raise Fault(element.place, "a token is empty; put a word in it, or remove it")
    return Token(" ".join(text.split()))


def _item(element: _OpenElement) -> Expansion:
    if (written := element.attributes.get("repeat")) is None:
        return element.content()
    if not (match := _REPEAT.fullmatch(written)):
        raise Fault(element.place, f'{written!r} is not a repeat; write "2", "1-3" or "1-"')
    least = int(match[1])
    most = int(match[3]) if match[3] else None if match[2] else least
    repeat = Repeat(element.content(), least, most, element.number("repeat-prob"))
    return checks.checked_repeat(element.place, written, repeat)


def _definition(element: _OpenElement) -> Definition:
    name, scope = element.attributes.get("id"), element.attributes.get("scope", "private")
    if not name:
        raise Fault(element.place, 'the rule has no name; give it one, as in <rule id="main">')
    checks.check_srgs_name(element.place, name)
    if scope not in ("public", "private"):
        raise Fault(element.place, f"the scope {scope} is unknown; write public or private")
    if not element.parts:  # SRGS 3.1.
        raise Fault(element.place, f"the rule ${name} is empty; put words in it, or an empty <item/>")
    return Definition(element.place, name, Rule(element.content(), public=scope == "public"))
