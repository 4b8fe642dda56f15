"""Tell the call log about each call, and work out what became of each question."""

import time
from dataclasses import dataclass, replace

from aiohttp import web

from voiceapp.call.loop import Exchange
from voiceapp.call.switchboard import Line, Observer
from voiceapp.call.turn import Option, Turn
from voiceapp.calllog.records import CallEnded, CallStarted, Exchanged, QuestionOutcome, Settled
from voiceapp.calllog.writer import CallLog
from voiceapp.dialog.states import ReplyKind
from voiceapp.server.access import CALL_LOG, SWITCHBOARD

_BY_STATUS = {
    "answer": QuestionOutcome.ANSWERED,
    "clarify": QuestionOutcome.OFFERED,
    "transfer": QuestionOutcome.TRANSFERRED,
}


def keep_log(app: web.Application, log: CallLog) -> None:
    """Have the calls of `app` recorded. `serve` runs the log's writer."""
    switchboard = app[SWITCHBOARD]
    switchboard.observers.append(CallLogger(log))
    switchboard.takes_feedback = True
    app[CALL_LOG] = log


@dataclass
class _Progress:
    turns: int = 0
    question: int = 0  # The number of the last turn that asked one.
    outcome: QuestionOutcome | None = None
    options: tuple[Option, ...] = ()
    offered_documents: bool = False  # In reply to that question.


class CallLogger(Observer):
    def __init__(self, log: CallLog) -> None:
        self._log = log
        self._calls: dict[str, _Progress] = {}

    def exchanged(self, line: Line, exchange: Exchange) -> None:
        now, turn = time.time(), exchange.turn
        if line.id not in self._calls:  # Not in `started`: a kiosk holds a line with nobody at it.
            self._calls[line.id] = _Progress()
            self._log.add(CallStarted(line.id, line.kind, now))
        if exchange.is_greeting:
            return
        call = self._calls[line.id]
        call.turns += 1
        heard = turn.nbest[0].text if turn.nbest else ""
        source = (turn.results[0].id, turn.results[0].title) if turn.status == "answer" else (None, None)
        outcome = self._outcome(call, turn) if heard else None
        spoken = exchange.speech is not None
        record = Exchanged(line.id, call.turns, now, turn.status, heard, spoken, turn.say, outcome, *source)
        self._log.add(replace(record, kind=turn.kind, feedback_id=turn.feedback_id or None))
        if outcome:
            call.question, call.outcome = call.turns, outcome
            call.offered_documents = any(each.id for each in turn.options)
        elif settled := self._settled(call, turn):
            call.outcome = settled
            self._log.add(Settled(line.id, call.question, settled, *source))
        if turn.status not in ("no_match", "no_speech"):
            call.options = turn.options

    def ended(self, line: Line, reason: str) -> None:
        if self._calls.pop(line.id, None):
            self._log.add(CallEnded(line.id, time.time(), str(reason)))

    def _outcome(self, call: _Progress, turn: Turn) -> QuestionOutcome | None:
        if turn.kind in (ReplyKind.NOT_COVERED, ReplyKind.NOT_UNDERSTOOD):
            # A pick that was not understood is no new question.
            return QuestionOutcome.NO_MATCH if turn.terms or not call.options else None
        if turn.kind is ReplyKind.TOPIC_ONLY:  # A gap in the documents, even if the caller hears the page.
            return QuestionOutcome.NO_MATCH
        return _BY_STATUS.get(turn.status) if turn.terms else None  # Commands and picks search for nothing.

    def _settled(self, call: _Progress, turn: Turn) -> QuestionOutcome | None:
        """What a turn that asks nothing new says about the last question."""
        if call.outcome in (None, QuestionOutcome.NO_MATCH):
            return None
        if turn.status == "answer":
            was_picked = call.options and call.outcome != QuestionOutcome.ANSWERED
            return QuestionOutcome.ANSWERED if was_picked else None
        if call.options and turn.kind is ReplyKind.TRANSFER and call.outcome == QuestionOutcome.OFFERED:
            # Asking for a person instead of one of the documents on offer is turning them down.
            return QuestionOutcome.DECLINED if call.offered_documents else QuestionOutcome.TRANSFERRED
        if call.options and turn.kind is ReplyKind.NOT_COVERED:
            return QuestionOutcome.DECLINED  # A route was refused, and nothing else fits.
        # Browsing offers choices too, but not of documents found.
        other_choices = any(each.id for each in turn.options) and set(turn.options).isdisjoint(call.options)
        if other_choices or turn.kind is ReplyKind.OUT_OF_CHOICES:
            return QuestionOutcome.DECLINED
        if turn.options and not call.options:
            call.outcome = None  # What the caller finds by browsing is no answer to that question.
        return None
