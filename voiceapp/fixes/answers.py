"""What a fix puts in place of the documents' answers."""

from dataclasses import replace

from voiceapp.answers.answer import NO_DOCUMENT, Answer, Answers, Part, Source, Verdict
from voiceapp.answers.answerer import Answerer
from voiceapp.documents.outline import as_sentence
from voiceapp.fixes.matcher import LiveFix
from voiceapp.index.index import Index
from voiceapp.search.findings import Findings, Hit
from voiceapp.search.searcher import RESULTS
from voiceapp.text.sentences import split_sentences
from voiceapp.understanding.acts import Question, Route

_PART_WORDS = 60


def fixed_answers(live: LiveFix, findings: Findings, answerer: Answerer, index: Index) -> Answers:
    fix, query = live.fix, findings.query
    if fix.transfer:  # The caller is asked first, and hears what the documents have if they decline.
        question = replace(query.question, route=Route(fix.transfer.name, live.target), wants_person=True)
        return replace(answerer.answers(findings), question=question, fix=fix.id)
    question = replace(query.question, route=None)
    answers = Answers(question, Verdict.NOT_COVERED, terms=tuple(query.terms), fix=fix.id)
    if fix.not_covered:
        return answers
    if live.passage is None:
        source = Source(Hit(NO_DOCUMENT, {}), f"fix:{fix.id}", fix.question, excerpt=fix.answer)
        answer = Answer(source, _parts(fix.answer))
    else:
        hit = Hit(int(index.texts.documents[live.passage]), {live.passage: 0.0}, query)
        answer = answerer.from_passage(hit, query)
    others = tuple(each for each in answerer.sources(findings) if each.id != answer.source.id)
    answers = replace(answers, ranked=(answer.source, *others)[:RESULTS], likely=(answer.source,))
    if question.doubtful:  # The fix's own words are in the grammar, and may have been forced on the speech.
        return replace(answers, verdict=Verdict.UNSURE, instead=Question.about(fix.question))
    return replace(answers, verdict=Verdict.ANSWERED, answer=answer)


def _parts(text: str) -> tuple[Part, ...]:
    runs: list[list[str]] = []
    for sentence in split_sentences(text) or [text]:
        if runs and len(" ".join([*runs[-1], sentence]).split()) <= _PART_WORDS:
            runs[-1].append(sentence)
        else:
            runs.append([sentence])
    return tuple(Part(as_sentence(" ".join(run)), tuple(run), unfinished=run is not runs[-1]) for run in runs)
