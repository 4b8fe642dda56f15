"""From an n-best list to a `Question`: find the content, and act on the form around it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.grammar.loading.library import Library, Subgrammars
from voiceapp.grammar.network import word_choice
from voiceapp.grammar.parser import Phrase
from voiceapp.index.index import Index
from voiceapp.text.chunker import key_terms
from voiceapp.text.stems import content_stems, is_question
from voiceapp.text.words import words
from voiceapp.understanding.acts import Question, Restriction
from voiceapp.understanding.connectors import joined_topics, split_off_exception
from voiceapp.understanding.context import Context, corrected, with_pronoun_resolved
from voiceapp.understanding.dates import split_off_date
from voiceapp.understanding.forms import Form, FormParser
from voiceapp.understanding.rewriter import Rewriter

_LEAST_CONFIDENCE = 0.03  # Of the best hypothesis's; the rest of the n-best list is noise.
_MOST_CHARACTERS = 1000


class Analyser:
    def __init__(self, index: Index, library: Library, today: Callable[[], date] = date.today) -> None:
        self._today = today
        self._rewriter = Rewriter(index, library)
        carriers = word_choice(index.grammars.carriers.all())
        categories = word_choice(index.folders.names.all())
        self._forms = FormParser(library, index.grammars, {"carriers": carriers, "categories": categories})
        self._dates = library.open("builtin:date") if index.texts.days.any() else None
        # For the recogniser to favour.
        self.subgrammars: Subgrammars = {**self._rewriter.subgrammars, "learnt carriers": carriers}

    def analyse(self, nbest: Sequence[Hypothesis], context: Context = Context()) -> Question:
        clipped = (replace(each, text=each.text[:_MOST_CHARACTERS]) for each in _contenders(nbest))
        heard = [each for each in clipped if words(each.text)]
        if not heard:
            return Question.about("")
        form = self._forms.parse(heard)
        contents, restriction = self._contents(form, heard, context)
        rewritten = [self._rewritten(each, form, context) for each in contents]
        best, phrases = rewritten[0]
        topics, connectors = joined_topics(best.text)
        return Question(
            tuple(content for content, _ in rewritten),
            restriction,
            tuple(topics),
            wants_all_topics=connectors == {"and"},
            earlier=f"{context.query} {context.subject}" if _follows(best.text, form, context) else "",
            wants_person="person" in form.parts,
            phrases=phrases,
        )

    def _contents(
        self, form: Form, heard: list[Hypothesis], context: Context
    ) -> tuple[list[Hypothesis], Restriction]:
        """What to search for, and the restriction that the best hypothesis puts on it."""
        restricted = [self._restricted(each, form) for each in _contenders(form.contents)]
        best, restriction = restricted[0]
        if not content_stems(best.text) and restriction != Restriction():  # "Anything from last week?"
            return [Hypothesis(context.query if "follow_up" in form.parts else "", 1.0)], restriction
        if not best.text:  # All of it was form, as "information" alone is.
            return heard, restriction
        return [content for content, _ in restricted], restriction

    def _restricted(self, content: Hypothesis, form: Form) -> tuple[Hypothesis, Restriction]:
        text, days = content.text, None
        if self._dates:
            text, days = split_off_date(text, self._dates, self._today())
        wanted, unwanted = split_off_exception(text)
        folder = int(form.parts["categories"]) if "categories" in form.parts else None
        return replace(content, text=wanted), Restriction(days, folder, unwanted)

    def _rewritten(
        self, content: Hypothesis, form: Form, context: Context
    ) -> tuple[Hypothesis, tuple[Phrase, ...]]:
        if "correction" in form.parts and context.query:
            text = corrected(context.query, content.text)
        else:
            text = with_pronoun_resolved(self._rewriter.with_numbers(content.text, context), context)
        text, phrases = self._rewriter.with_values(text, self._today())
        return replace(content, text=text), phrases


def _follows(text: str, form: Form, context: Context) -> bool:
    """Whether it leans on the query before, as "what about Sundays?" and "how do I pay?" do."""
    if context.query in ("", text):
        return False
    if is_question(text):
        return bool(context.subject) and not key_terms(text)
    return "follow_up" in form.parts


def _contenders(nbest: Sequence[Hypothesis]) -> list[Hypothesis]:
    return [each for each in nbest if each.confidence >= _LEAST_CONFIDENCE * nbest[0].confidence]
