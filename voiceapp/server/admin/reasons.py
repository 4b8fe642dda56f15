"""Say, in a clerk's words, why the line was sure of a reply or was not."""

from collections.abc import Iterable

from voiceapp.answers.answer import Answers, Verdict
from voiceapp.dialog.states import ReplyKind
from voiceapp.fixes.fix import Fix

_WITHOUT_SEARCH = {
    ReplyKind.NO_INPUT: "No speech was heard.",
    ReplyKind.NOT_UNDERSTOOD: "The words were not understood as a question.",
    ReplyKind.TRANSFER: "The words were taken as a wish to be put through.",
    ReplyKind.EMERGENCY: "The words were taken as a report of danger, which comes before any search.",
}
_COMMAND = "The words were taken as a command or a pleasantry, so nothing was searched for."


def reasons(kind: ReplyKind, found: Answers | None, fixes: Iterable[Fix]) -> list[str]:
    if not found:
        return [_WITHOUT_SEARCH.get(kind, _COMMAND)]
    if fix := next((each for each in fixes if each.id == found.fix), None):
        return [f"The question was taken to mean “{fix.question}”, for which you have a fix."]
    doubt = ["The line was not sure that it heard the words right."] if found.question.doubtful else []
    return [*doubt, *_of_search(found)]


def _of_search(found: Answers) -> list[str]:
    if not found.ranked:
        return ["No document has these words, or any like them."]
    best = found.ranked[0]
    on_topic = f"“{best.title}” is {best.hit.relevance:.0%} likely to be on the topic."
    if found.instead:
        return [
            f"Nothing fits what was heard, but the caller may have said “{found.instead.contents[0].text}”."
        ]
    match found.verdict:
        case Verdict.ANSWERED:
            return [on_topic, "No other document comes close, and one of its sentences seems to answer."]
        case Verdict.TOPIC_ONLY if found.missing:
            return [on_topic, f"It does not seem to mention “{found.missing}”."]
        case Verdict.TOPIC_ONLY:
            return [on_topic, "None of its sentences seems to answer the question."]
        case Verdict.UNSURE if found.likely[1:]:
            return [on_topic, f"{len(found.likely)} documents could be meant, so the line asks which."]
        case Verdict.UNSURE:
            return [on_topic, "The line is not sure enough that this is the one meant, so it asks first."]
    return [f"The nearest document is too far off: {on_topic}"]
