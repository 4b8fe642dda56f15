"""Read an answer to the caller, a part at a time."""

from dataclasses import replace

from voiceapp.answers.answer import Answer
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.states import Answered, Choice, Reply, ReplyKind, State
from voiceapp.dialog.transitions import Step, enter
from voiceapp.search.passages import excerpt

_MOST_HINTS = 2  # How often a call says that "more" reads on.


def read_out(
    state: State, prompts: Prompts, answer: Answer, others: tuple[Choice, ...], opening: str = ""
) -> Step:
    # One fact is all that most callers want, so the hint waits for an opening or for a second question.
    hints = answer.is_opening or (state.answers > 0 and not state.hints)
    return _read(
        replace(state, answers=state.answers + 1),
        prompts,
        Answered(answer.source, answer.parts, others),
        hints,
        opening,
    )


def read_on(state: State, prompts: Prompts, answered: Answered) -> Step:
    return _read(state, prompts, answered, hints=False)


def _read(state: State, prompts: Prompts, answered: Answered, hints: bool, opening: str = "") -> Step:
    part, unread = answered.unread[0], answered.unread[1:]
    hints = hints and bool(unread) and not part.unfinished and state.hints < _MOST_HINTS
    if part.items:
        closing = prompts.list_pause.format(read=part.items[0], total=part.items[1])
    else:
        closing = prompts.go_on if part.unfinished else prompts.offer_more if hints else prompts.anything_else
    source = answered.source
    if not all(quote in source.excerpt for quote in part.quotes):  # The reading has moved on.
        source = replace(source, excerpt=excerpt(part.quotes, range(len(part.quotes))))
    reply = Reply(ReplyKind.ANSWER, f"{opening}{part.text} {closing}", source=source, quotes=part.quotes)
    stage = replace(
        answered, unread=unread, read=(part, *answered.read), offers_more=hints or part.unfinished
    )
    context = state.context.about(source.title, source.document, part.text)
    return enter(replace(state, hints=state.hints + hints, context=context), stage, reply)
