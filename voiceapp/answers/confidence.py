"""When to answer, when to ask back, and when to say that there is nothing."""

from voiceapp.answers.answer import Answer, Answers

# A short question costs the caller less than a wrong answer.
_SURE = 0.7
_SURE_OF_BROAD_TOPIC = 0.8
_SURE_WITHIN_TITLE = 0.55  # Passages of one article are hard to name, and often agree.
_SURE_RELEVANCE = 0.0
_OFFERED_RELEVANCE = -9.0
_OFFERED_SHARE = 0.01  # Of the best answer's probability.


def worth_offering(answers: Answers) -> list[Answer]:
    ranked = answers.ranked
    if not ranked or ranked[0].relevance < _OFFERED_RELEVANCE:
        return []
    least = _OFFERED_SHARE * ranked[0].probability
    return [each for each in ranked if each.relevance >= _OFFERED_RELEVANCE and each.probability >= least]


def is_sure(answers: Answers) -> bool:
    if not answers.ranked or answers.question.doubtful:
        return False
    best = answers.ranked[0]
    one_article = "?" not in best.title and all(each.title == best.title for each in answers.ranked[:2])
    needed = _SURE_OF_BROAD_TOPIC if answers.subtopics else _SURE_WITHIN_TITLE if one_article else _SURE
    return best.probability >= needed and best.relevance > _SURE_RELEVANCE
