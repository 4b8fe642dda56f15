"""Find a few questions to show as examples. Each is put to the agent first, and kept only if answered."""

import logging
import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from voiceapp.call.agent import Agent
from voiceapp.call.turn import Turn
from voiceapp.index.index import Index
from voiceapp.text.words import words

log = logging.getLogger(__name__)

_SHOWN = 4
_DOCUMENTS_TRIED = 40
_PASSAGES_TRIED = 8
_TRIES = 8  # Of each kind of question.
_QUESTION_WORDS = range(4, 13)
_TITLE_WORDS = range(1, 7)
# A question with one of these often leans on the one before it.
_POINTING = frozenset({"it", "this", "that", "these", "those", "they", "them", "if"})
_SUBJECT = r"((?:An?|The)(?: [A-Za-z-]+){1,3})"
_STATEMENTS = {
    rf"{_SUBJECT} costs \W?\d": "How much does {} cost?",
    rf"{_SUBJECT} is open\b.*\d": "When is {} open?",
    rf"{_SUBJECT} is at \d+ [A-Z]": "Where is {}?",
}

# It yields a document's questions, each with the sentence that the answer must read, if one is known.
_Kind = Callable[[Index, int], Iterator[tuple[str, str]]]


def example_questions(agent: Agent) -> list[str]:
    """The operator's, or else some made from the documents. Callers' own may hold personal details."""
    if given := agent.config.page.questions:
        kept = [question for question in given if _ask(agent, question).status == "answer"]
        for each in set(given) - set(kept):
            log.warning("The example question %r gets no answer, so it is not shown. Reword it.", each)
        return kept
    index, found = agent.collection.index, dict[str, int]()
    documents = _spread(len(index.texts.titles))
    per_document = math.ceil(_SHOWN / len(documents))
    # One question of each form, so that the examples show more than one way to ask.
    forms = [(partial(_from_statement, *each), 1) for each in _STATEMENTS.items()]
    kinds: list[tuple[_Kind, int]] = [(_written, _SHOWN), *forms, (_from_title, _SHOWN)]
    for kind, most in kinds:
        enough = min(len(found) + most, _SHOWN)
        candidates = (
            (document, *each)
            for document in documents
            if document not in found.values() or per_document > 1
            for each in islice(kind(index, document), per_document)
        )
        for document, question, sentence in islice(candidates, _TRIES):
            if len(found) == enough:
                break
            turn = _ask(agent, question)
            is_right = turn.status == "answer" and turn.results[0].id == index.texts.ids[document]
            if is_right and (not sentence or sentence in turn.quotes):
                found[question] = document
    return list(found)


def _ask(agent: Agent, question: str) -> Turn:
    return agent.read(agent.greet()[0], question)[1]


def _spread(count: int) -> list[int]:
    """Some documents, ordered so that the first few lie far apart."""
    tried = range(0, count, max(count // _DOCUMENTS_TRIED, 1))
    stride = max(len(tried) // _SHOWN, 1)
    return [each for offset in range(stride) for each in tried[offset::stride]]


def _written(index: Index, document: int) -> Iterator[tuple[str, str]]:
    texts = index.texts
    headings = (texts.headings[each] for each in texts.passages_of(document)[:_PASSAGES_TRIED])
    for title in (texts.titles[document], *headings):
        said = words(title)
        if (
            title.endswith("?")
            and title.count("?") == 1
            and len(said) in _QUESTION_WORDS
            and _POINTING.isdisjoint(said)
        ):
            yield title, ""


def _from_statement(statement: str, question: str, index: Index, document: int) -> Iterator[tuple[str, str]]:
    for sentence in index.texts.sentences_of(index.texts.passages_of(document).start):
        # A subject of one word, as in "The permit costs", leans on its page's title.
        if (match := re.match(statement, sentence)) and len(match[1].split()) > 2:
            yield question.format(match[1][0].lower() + match[1][1:]), sentence


def _from_title(index: Index, document: int) -> Iterator[tuple[str, str]]:
    title = index.texts.titles[document]
    if len(words(title)) in _TITLE_WORDS and "?" not in title:
        yield f"Tell me about “{title}”", ""
