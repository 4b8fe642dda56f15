"""Tell the caller what was found: read the answer, ask back, or say that there is none."""

import re
from collections.abc import Sequence
from dataclasses import replace

from voiceapp.answers.answer import Answer, Answers, Part, Source, Verdict
from voiceapp.dialog.choices import name_homophones, name_sources
from voiceapp.dialog.emergency import warn_of_danger
from voiceapp.dialog.failures import miss
from voiceapp.dialog.readout import read_out
from voiceapp.dialog.script import Script, listed, numbered, sentence
from voiceapp.dialog.states import (
    MOST_CHOICES,
    Answered,
    Asking,
    Choice,
    Choosing,
    Folder,
    Listed,
    Reply,
    ReplyKind,
    State,
)
from voiceapp.dialog.transitions import Step, enter, transfer
from voiceapp.search.findings import Level
from voiceapp.text.stems import content_stems, is_question, is_topic
from voiceapp.understanding.acts import Homophones, Question


def present(script: Script, state: State, answers: Answers) -> Step:
    prompts, question = script.prompts, answers.question
    state = replace(state, context=state.context.after_query(question.text))
    if question.may_be_danger:
        return _warn_first(script, state, answers)
    if question.route and _prefers_route(answers):
        choice = Choice(question.route.name.replace("_", " "), question.route)
        otherwise = replace(answers, question=replace(question, route=None, wants_person=False))
        return offer(script, state, Choosing((choice,), otherwise=otherwise))
    if question.wants_person and script.operator:
        return transfer(state, prompts.transfer, script.operator)
    if answers.verdict is Verdict.NOT_COVERED:
        return _not_covered(script, state, answers)
    if answers.instead:
        return offer(
            script, state, Choosing((Choice(answers.instead.text, answers.instead, answers.likely[0]),))
        )
    best, *others = answers.likely
    if answers.answer:
        return read_out(state, prompts, answers.answer, name_sources(others))
    if answers.verdict is Verdict.TOPIC_ONLY or not others:  # "It" may mean the page that is only offered.
        state = replace(state, context=state.context.about(best.title, best.hit.document))
    elif state.context.document not in [each.document for each in answers.likely]:
        state = replace(state, context=state.context.adrift())
    if answers.verdict is Verdict.UNSURE:
        return _clarify(script, state, answers)
    stage = Choosing(name_sources([best]))
    prompt = prompts.not_mentioned if answers.missing else prompts.not_on_page
    words = prompt.format(thing=answers.missing, name=_as_asked(stage.choices[0].name, question.text))
    return enter(state, stage, Reply(ReplyKind.TOPIC_ONLY, words, stage.offered))


def _warn_first(script: Script, state: State, answers: Answers) -> Step:
    """What may be an emergency gets the warning. If it is none, the caller has lost only a moment."""
    warned, warning = warn_of_danger(script, state)
    if warned.ended or not answers.likely or answers.instead:
        return warned, warning
    if answers.fix:
        return (
            read_out(state, script.prompts, answers.answer, (), f"{warning.say} ")
            if answers.answer
            else (warned, warning)
        )
    return _offer_page(state, answers.likely[0], warning.kind, script.prompts.unless_emergency, warning.say)


def _not_covered(script: Script, state: State, answers: Answers) -> Step:
    # A misheard pick must not lose the choices. After another question, a "no" is not about them.
    question = answers.question
    if state.offered and is_question(question.text) and not (question.doubtful or state.menu.is_final):
        lapsed, _ = enter(state, Asking(), Reply(ReplyKind.PROMPT, script.prompts.ask))
        state = replace(lapsed, misses=state.misses)
    missed, reply = miss(script, state, ReplyKind.NOT_COVERED)
    if missed.ended or state.offered or not answers.closest:
        return missed, reply
    offering, reply = _offer_page(state, answers.closest, reply.kind, script.prompts.closest)
    return replace(offering, misses=missed.misses), reply


def _offer_page(state: State, source: Source, kind: ReplyKind, prompt: str, opening: str = "") -> Step:
    stage = Choosing(name_sources([source]))
    words = f"{opening} {prompt.format(name=stage.choices[0].name)}".strip()
    state = replace(state, context=state.context.about(source.title, source.document))
    return enter(state, stage, Reply(kind, words, stage.offered))


def _as_asked(name: str, question: str) -> str:
    """A title has no article, so the caller's "the airport bus" sounds better than "Airport bus"."""
    said = re.search(rf"\bthe {re.escape(name)}\b", question, re.IGNORECASE)
    return said[0] if said else name


def present_in_turn(script: Script, state: State, found: Sequence[Answers | Answer]) -> Step:
    """Read every answer there is. A question that has none is then dealt with as usual."""
    answers = [answer for each in found if (answer := each.answer if isinstance(each, Answers) else each)]
    unanswered = [each for each in found if isinstance(each, Answers) and not each.answer]
    if not answers:
        return present(script, state, next((each for each in unanswered if each.likely), unanswered[0]))
    if isinstance(last := found[-1], Answers):
        state = replace(state, context=state.context.after_query(last.question.text))
    joined = _joined(answers, named=isinstance(last, Answer))
    state, reply = read_out(state, script.prompts, joined, ())
    if not unanswered or joined.parts[0].unfinished:
        return state, reply
    if unanswered[0].likely:
        state, rest = present(
            script, state, replace(unanswered[0], question=Question(unanswered[0].question.contents))
        )
    else:
        rest = Reply(ReplyKind.PROMPT, script.prompts.other_not_found)
    reply = replace(reply, say=f"{joined.parts[0].text} {rest.say}", choices=rest.choices)
    return replace(state, reply=reply), reply


def _joined(answers: Sequence[Answer], named: bool) -> Answer:
    """Each answer starts where the one before it is finished. "More" then goes on with the last."""
    parts: list[Part] = []
    for answer in answers:
        first, *rest = answer.parts
        if named and not _opens_with(first.text, answer.source.title):
            first = replace(first, text=f"{sentence(answer.source.title)} {first.text}")
        if not parts:
            parts = [first, *rest]
            continue
        end = next(place for place, part in enumerate(parts) if not part.unfinished)
        if not set(first.quotes) <= set(parts[end].quotes) or first.text not in parts[end].text:
            quotes = tuple(dict.fromkeys(parts[end].quotes + first.quotes))
            parts[end:] = [replace(first, text=f"{parts[end].text} {first.text}", quotes=quotes), *rest]
    return Answer(answers[0].source, tuple(parts))


def _opens_with(text: str, title: str) -> bool:
    """Whether the text names its document at once, so that the title would sound like a stammer."""
    name = content_stems(title)
    return bool(name) and content_stems(text)[: len(name)] == name


def read_chosen(script: Script, state: State, answer: Answer) -> Step:
    """Read the document that was picked or, after an answer, the next one, whose name goes first."""
    offered, opening = state.stage.choices if isinstance(state.stage, Choosing) else (), ""
    if isinstance(state.stage, Answered) and (offered := state.stage.others):
        opening = f"{sentence(offered[0].name)} "
    others = (
        each for each in offered if isinstance(each.target, Source) and each.target.id != answer.source.id
    )
    return read_out(state, script.prompts, answer, tuple(others), opening)


def list_level(script: Script, state: State, level: Level) -> Step:
    folders = [Choice(name, Folder(folder)) for name, folder in level.folders.items()]
    documents = [Choice(title, Listed(document)) for title, document in level.documents.items()]
    return offer(script, state, Choosing((*folders, *documents)))


def offer_spellings(script: Script, state: State, homophones: Homophones) -> Step:
    names = name_homophones(list(homophones.meanings))
    stage = Choosing(tuple(map(Choice, names, homophones.meanings.values())))
    return offer(script, state, stage, script.prompts.choose_again.format(numbered=numbered(stage.offered)))


def offer(script: Script, state: State, stage: Choosing, words: str = "") -> Step:
    if not stage.offered:
        # These two offer a page in passing. To decline it is no sign of having been misunderstood.
        in_passing = state.reply.kind in (ReplyKind.TOPIC_ONLY, ReplyKind.EMERGENCY)
        words = script.prompts.stopped if in_passing else script.prompts.rephrase
        return enter(state, Asking(), Reply(ReplyKind.OUT_OF_CHOICES, words))
    return enter(state, stage, Reply(ReplyKind.CHOICES, words or script.question(stage), stage.offered))


def _clarify(script: Script, state: State, answers: Answers) -> Step:
    """Offer the documents by name or, where their titles cannot tell them apart, narrow the topic."""
    first, rest = answers.likely[:MOST_CHOICES], answers.likely[MOST_CHOICES:]
    titles_differ = len({each.title for each in first}) == len(first)
    topic = answers.question.text
    narrowed = any(choice.target == Question.about(topic) for choice in state.offered)
    if len(answers.subtopics) > 1 and not titles_differ and not narrowed:
        stage = Choosing(tuple(Choice(term, Question.about(f"{topic} {term}")) for term in answers.subtopics))
        return offer(
            script, state, stage, script.prompts.narrow.format(topic=topic, names=listed(stage.offered))
        )
    offered = name_sources(first)
    later = (choice for choice in name_sources(rest) if all(choice.name != each.name for each in offered))
    return offer(script, state, Choosing((*offered, *later)))


def _prefers_route(answers: Answers) -> bool:
    """A question that a document answers needs no transfer. A request that something be done does."""
    text = answers.question.text
    return answers.question.wants_person or not ((is_question(text) or is_topic(text)) and answers.answer)
