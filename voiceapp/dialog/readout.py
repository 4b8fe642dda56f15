"""Read a document to the caller, a few sentences at a time."""

from collections.abc import Sequence
from dataclasses import replace

from voiceapp.answers.answer import Answer
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.states import Answered, Choice, Reply, ReplyKind, State
from voiceapp.dialog.transitions import Step, enter

_ANSWER_WORDS = 36
_MORE_WORDS = 50
_LEAST_WORDS = 6


def answer(
    state: State, prompts: Prompts, found: Answer, others: tuple[Choice, ...] = (), opening: str = ""
) -> Step:
    unread = found.sentences[found.lead :] + found.sentences[: found.lead]
    state = replace(state, context=state.context.after_answer(found.title))
    return _read(state, prompts, Answered(found, unread, others), _ANSWER_WORDS, opening)


def read_on(state: State, prompts: Prompts, answered: Answered) -> Step:
    return _read(state, prompts, answered, _MORE_WORDS)


def _read(state: State, prompts: Prompts, answered: Answered, most_words: int, opening: str = "") -> Step:
    count = _fitting(answered.unread, most_words)
    text, unread = " ".join(answered.unread[:count]), answered.unread[count:]
    stop = "." if text[-1:].isalnum() else ""  # A bare title would run into the closing question.
    offers_more = bool(unread) and not state.knows_more
    closing = prompts.offer_more if offers_more else prompts.anything_else
    state = replace(state, knows_more=state.knows_more or offers_more)
    reply = Reply(ReplyKind.ANSWER, f"{opening}{text}{stop} {closing}", source=answered.source)
    return enter(state, replace(answered, unread=unread, offers_more=offers_more), reply)


def _fitting(sentences: Sequence[str], most_words: int) -> int:
    """How many sentences to read at once: at least enough to say something, as a bare "Yes." does not."""
    words = 0
    for count, each in enumerate(sentences):
        may_stop = words >= _LEAST_WORDS and not sentences[count - 1].endswith(":")
        words += len(each.split())
        if may_stop and words > most_words:
            return count
    return len(sentences)
