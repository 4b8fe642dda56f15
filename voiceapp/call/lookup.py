"""Between understanding and the dialog: find what the index has for an act."""

from dataclasses import replace

from voiceapp.answers.answer import Answer, Answers, Part, Source, Verdict
from voiceapp.answers.details import find_detail
from voiceapp.call.collection import Collection
from voiceapp.dialog.states import (
    Answered,
    Choice,
    Choosing,
    Dictation,
    Event,
    Folder,
    InTurn,
    Listed,
    ReplyKind,
    State,
)
from voiceapp.search.folders import level, open_document
from voiceapp.stopwatch import timed
from voiceapp.text.stems import content_stems
from voiceapp.understanding.acts import Act, Command, Detail, DetailKind, Doubted, Pick, Question, Questions
from voiceapp.weights import THRESHOLDS

_RUNNERS_UP = 2


def look_up(collection: Collection, state: State, act: Act | Event) -> Event:
    """An act that needs nothing from the index passes through."""
    match state.stage, act:
        case _, Question() as question:
            return _or_runner_up(collection, _answers(collection, question))
        case _, Questions(first, second):
            found = _answers(collection, first)
            subject = found.likely[0].document if found.likely else second.subject
            return InTurn((found, _answers(collection, replace(second, subject=subject))))
        case _, Detail() if state.reply.kind is ReplyKind.EMERGENCY or not state.last_answer:
            return Command.REPEAT  # After the emergency message, no page's number will do.
        case _, Detail(DetailKind.PHONE, again=False) if state.misses:
            return Doubted(Command.OPERATOR)  # The last page's number is not for what was just missed.
        case _, Detail() as detail:
            text = _detail(state, detail)
            is_settled = text or detail.kind is DetailKind.WORD  # No search can spell a word.
            return Dictation(text) if is_settled else _answers(collection, detail.question)
        case _, Command.BROWSE:
            return level(collection.index, 0)
        case Answered(others=(following, *_)), Command.NEXT if answer := _document(collection, following):
            return answer
        case Choosing(offered=offered), Command.BOTH if both := [
            *filter(None, (_document(collection, each) for each in offered))
        ]:
            return InTurn(tuple(both))
        case Choosing(choices), Pick(int(place), doubtful=False):
            match choices[place].target:
                case Question() as question:
                    return _answers(collection, question)
                case Folder(number):
                    return level(collection.index, number)
            return _document(collection, choices[place]) or Pick(place)
    assert not isinstance(act, Question | Questions | Detail)
    return act


def _answers(collection: Collection, question: Question) -> Answers:
    with timed("search"):
        return collection.answers(question)


def _detail(state: State, detail: Detail) -> str:
    if not (last := state.last_answer):
        return ""
    # In "spell that", "that" is the detail that was just given, if one was.
    given = (Part(state.aside.say),) if state.aside and state.aside.slowly and detail.spelt else ()
    return find_detail(detail, (*given, *last.read), last.unread)


def _document(collection: Collection, choice: Choice) -> Answer | None:
    match choice.target:
        case Source(hit):
            return collection.answerer.answer(hit)
        case Listed(document):
            return collection.answerer.answer(open_document(collection.index, document))
    return None


def _or_runner_up(collection: Collection, best: Answers) -> Answers:
    """Where the best hypothesis finds nothing, let one further down the n-best list speak (Telstra [0087]).

    Those are tried that add a word of the collection. A likely one is answered, and another is asked about.
    """
    if best.verdict is not Verdict.NOT_COVERED or best.fix:
        return best
    first, *others = best.question.contents
    heard = set(content_stems(first.text))
    is_known = collection.index.has_stem
    adding = [each for each in others if any(map(is_known, set(content_stems(each.text)) - heard))]
    for runner_up in adding[:_RUNNERS_UP]:
        question = replace(best.question, contents=(replace(runner_up, confidence=1.0),))
        if (found := _answers(collection, question)).answer:
            is_likely = runner_up.confidence >= THRESHOLDS["runner_up_hypothesis"] * first.confidence
            return (
                found if is_likely else replace(found, answer=None, verdict=Verdict.UNSURE, instead=question)
            )
    return best
