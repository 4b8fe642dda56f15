"""From an n-best list to a `Query`: find the content, and act on the form around it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from voiceapp.grammar.library import SUBGRAMMAR, Library, RuleGrammar, Subgrammars
from voiceapp.grammar.network import word_choice
from voiceapp.grammar.parser import Phrase
from voiceapp.grammar.rules import Reference
from voiceapp.grammar.sources import Source
from voiceapp.grammar.spotting import spot
from voiceapp.index.index import Index
from voiceapp.models.text import SentenceEncoder
from voiceapp.recognition.recognizer import Hypothesis
from voiceapp.search.context import Context, corrected, referent, with_pronoun_resolved
from voiceapp.search.forms import FormParser
from voiceapp.search.query import Query, Restriction, is_topic
from voiceapp.search.restrictions import split_off_date
from voiceapp.search.selection import select_terms
from voiceapp.text.chunker import key_terms
from voiceapp.text.stems import content_stems, is_question
from voiceapp.text.words import words

_LEAST_CONFIDENCE = 0.03  # Of the best hypothesis's; the rest of the n-best list is noise.
_MOST_CHARACTERS = 1000
_EXCEPTION = re.compile(
    r",?\s+(?:but not|except(?: for)?|other than|apart from|not)\s+(?:about |on )?", re.IGNORECASE
)
_CONNECTOR = re.compile(r",?\s+(and|or)\s+", re.IGNORECASE)


class Analyser:
    def __init__(
        self, index: Index, library: Library, encoder: SentenceEncoder, today: Callable[[], date] = date.today
    ) -> None:
        self._encoder = encoder
        self._today = today
        self._word_list = index.additions.word_list()
        rules = {
            f"rules {n}": Source("the index's rules", "", index.additions.rules[n].tobytes())
            for n in range(len(index.additions.rules))
        }
        self._rules = RuleGrammar(
            library, [Reference(None, SUBGRAMMAR + name) for name in rules], rules, lenient=True
        )
        carriers = word_choice(index.grammars.carriers.all())
        self.subgrammars: Subgrammars = {
            **rules,
            "learnt carriers": carriers,
        }  # For the recogniser to favour.
        categories = word_choice(index.folders.names.all())
        self._forms = FormParser(library, index.grammars, {"carriers": carriers, "categories": categories})
        self._dates = library.open("builtin:date") if index.texts.days.any() else None
        self._numbers = RuleGrammar(
            library, [Reference(None, "builtin:number"), Reference(None, "builtin:digits")]
        )

    def analyse(self, nbest: Sequence[Hypothesis], context: Context = Context()) -> Query:
        heard = [
            replace(each, text=each.text[:_MOST_CHARACTERS])
            for each in _contenders(nbest)
            if words(each.text[:_MOST_CHARACTERS])
        ]
        if not heard:
            return self._query([Hypothesis("", 1.0)])
        form = self._forms.parse(heard)
        contents, restrictions = zip(
            *(self._restricted(each, form.parts) for each in _contenders(form.contents)), strict=True
        )
        restriction = restrictions[0]
        if not content_stems(contents[0].text) and restriction != Restriction():
            contents = (Hypothesis(context.query if "follow_up" in form.parts else "", 1.0),)
        elif not contents[0].text:  # All of it was form, as "information" alone is.
            contents = tuple(heard)
        texts = [self._in_context(each.text, "correction" in form.parts, context) for each in contents]
        written, phrases = zip(*map(self._with_values, texts), strict=True)
        query = self._query(
            [replace(each, text=text) for each, text in zip(contents, written, strict=True)], restriction
        )
        elliptical = "follow_up" in form.parts and not is_question(query.text)
        subjectless = (
            bool(context.subject) and is_question(query.text) and not key_terms(query.text)
        )  # "How do I pay?"
        follows = (elliptical or subjectless) and context.query not in ("", query.text)
        earlier = self._query([Hypothesis(f"{context.query} {context.subject}", 1.0)]) if follows else None
        query = replace(query, earlier=earlier, wants_person="person" in form.parts, phrases=phrases[0])
        return self._with_parts(query)

    def _query(self, contents: Sequence[Hypothesis], restriction: Restriction = Restriction()) -> Query:
        terms = select_terms([(each.text, each.confidence) for each in contents])
        return Query(contents, terms, self._encoder.encode(contents[0].text), restriction)

    def _restricted(self, content: Hypothesis, parts: dict[str, str]) -> tuple[Hypothesis, Restriction]:
        text, days = (
            split_off_date(content.text, self._dates, self._today()) if self._dates else (content.text, None)
        )
        wanted, *unwanted = _EXCEPTION.split(text, maxsplit=1)
        # A bare "not" denies as often as it excludes: "my trash was not collected".
        if not (
            unwanted
            and is_topic(wanted)
            and is_topic(unwanted[0])
            and re.search(r"(?i), not |but not|except|other than|apart from", text)
        ):
            wanted, unwanted = text, [""]
        folder = int(parts["categories"]) if "categories" in parts else None
        return replace(content, text=wanted), Restriction(days, folder, unwanted[0])

    def _in_context(self, text: str, is_correction: bool, context: Context) -> str:
        if is_correction and context.query:
            return corrected(context.query, text)
        return with_pronoun_resolved(self._with_numbers(text, context), context)

    def _with_numbers(self, text: str, context: Context) -> str:
        """Numbers as the documents write them, and a bare one as the thing that it was said of earlier."""
        stems = content_stems(text)
        if not any(stem.isdigit() for stem in stems):
            return text
        for found in reversed(spot(self._numbers, text)):
            before, digits, after = text[: found.start], found.phrases[0].value, text[found.end :]
            if named := referent(digits, before, context):
                text = f"{before}{named}{after}"
            elif len(digits) > 1 and content_stems(f"{before}{digits}{after}") == stems:
                text = f"{before}{digits}{after}"
        return text

    def _with_values(self, text: str) -> tuple[str, tuple[Phrase, ...]]:
        """The text with the operator's words, and the values of their rules, beside what stood for them."""
        spotted = spot(self._rules, text, self._today()) if self._rules.roots else []
        for found in reversed(spotted):
            if words(value := found.phrases[0].value) != words(text[found.start : found.end]):
                text = f"{text[: found.start]}{value}{text[found.end :]}"
        return self._word_list.explained(text), tuple(phrase for found in spotted for phrase in found.phrases)

    def _with_parts(self, query: Query) -> Query:
        pieces = _CONNECTOR.split(query.text)
        topics, connectors = pieces[::2], {each.lower() for each in pieces[1::2]}
        if not connectors or len(topics) > 3 or not all(map(is_topic, topics)):
            return query
        parts = tuple(self._query([Hypothesis(topic, 1.0)], query.restriction) for topic in topics)
        return replace(query, parts=parts, wants_all_parts="or" not in connectors)


def _contenders(nbest: Sequence[Hypothesis]) -> list[Hypothesis]:
    return [each for each in nbest if each.confidence >= _LEAST_CONFIDENCE * nbest[0].confidence]
