"""From an n-best list to a `Question`: find the content, and act on the form around it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.grammar.loading.library import Library, Subgrammars
from voiceapp.grammar.network import word_choice
from voiceapp.grammar.parser import Phrase
from voiceapp.index.index import Index
from voiceapp.models.text import SentenceEncoder
from voiceapp.text.stems import content_stems
from voiceapp.text.weekdays import weekdays
from voiceapp.text.words import words
from voiceapp.understanding.acts import Question, Restriction
from voiceapp.understanding.connectors import joined_topics, split_off_exception
from voiceapp.understanding.context import (
    Context,
    completed,
    corrected,
)
from voiceapp.understanding.dates import split_off_date
from voiceapp.understanding.days import with_weekdays
from voiceapp.understanding.forms import Form, FormParser
from voiceapp.understanding.kinds import Wanted, wanted_by
from voiceapp.understanding.referents import Referents
from voiceapp.understanding.rewriter import Rewriter

_LEAST_CONFIDENCE = 0.03  # Of the best hypothesis's; the rest of the n-best list is noise.
_MOST_CHARACTERS = 1000
_LONGEST_FRAGMENT = 4  # Content words.


class Analyser:
    def __init__(
        self, index: Index, library: Library, encoder: SentenceEncoder, today: Callable[[], date] = date.today
    ) -> None:
        self._encoder = encoder
        self._has_stem = index.has_stem
        self._today = today
        self._referents = Referents(library)
        self._rewriter = Rewriter(index, library)
        carriers = word_choice(index.grammars.carriers.all())
        categories = word_choice(index.folders.names.all())
        self._forms = FormParser(library, index.grammars, {"carriers": carriers, "categories": categories})
        self._dates = library.open("builtin:date") if index.texts.days.any() else None
        # For the recogniser to favour.
        self.rules = self._rewriter.rules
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
        leans = bool(context.topic) and self._referents.leans(contents[0].text, self._has_stem)
        return Question(
            tuple(content for content, _ in rewritten),
            restriction,
            tuple(topics),
            wants_all_topics=connectors == {"and"},
            # A correction that names something says that the last page was the wrong one.
            subject=None if "correction" in form.parts and not leans else context.document,
            is_elliptical=bool(self._fragment(contents[0].text, form, context)),
            leans=leans,
            own_words=contents[0].text if context.topic else "",
            last_read=context.said,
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
        text = self._rewriter.with_numbers(self._referents.repaired(content.text), context)
        if "correction" in form.parts and context.query:
            text = corrected(context.query, text)
        elif fragment := self._fragment(text, form, context):
            text = self._completed(context.query, with_weekdays(fragment, self._today(), surely=True))
        else:
            text = self._referents.resolved(text, context)
        if wanted_by(text) is not Wanted.HELP:  # In a story, "today" asks for no hours.
            text = with_weekdays(text, self._today())
        text, phrases = self._rewriter.with_values(text, self._today())
        return replace(content, text=text), phrases

    def _fragment(self, text: str, form: Form, context: Context) -> str:
        """What the last question is asked again of, as in "and on Sundays?", or else nothing."""
        fragment = self._referents.asked_again_of(text) or (text if "follow_up" in form.parts else "")
        is_short = wanted_by(fragment) is Wanted.HELP and len(content_stems(fragment)) <= _LONGEST_FRAGMENT
        return fragment if is_short and context.query not in ("", fragment) else ""

    def _completed(self, previous: str, fragment: str) -> str:
        # There is no question to ask again.
        if wanted_by(previous) is Wanted.HELP and not weekdays(fragment):
            return fragment
        encode = self._encoder.encode
        return completed(previous, fragment, lambda first, second: float(encode(first) @ encode(second)))


def _contenders(nbest: Sequence[Hypothesis]) -> list[Hypothesis]:
    return [each for each in nbest if each.confidence >= _LEAST_CONFIDENCE * nbest[0].confidence]
