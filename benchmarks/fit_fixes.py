"""What the two models that match fixes learn from: each tuning wording as a fix, against every question."""

from benchmarks.linear import Options, either_or
from benchmarks.tuning_sets import OWN, fix_questions
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.call.agent import Agent
from voiceapp.fixes.fix import Fix
from voiceapp.fixes.passages import passages_of
from voiceapp.index.cache import open_index


def for_fixes() -> dict[str, list[Options]]:
    index, rows = open_index(OWN / "faq-docs.jsonl"), fix_questions()
    collection, fixed = Agent(index).collection, {row.text: row for row in rows if row.text == row.wording}
    fixes = [Fix((text,), not_covered=True) for text in fixed]
    fixes += [Fix((text,), passages_of(index, row.docs[0])[0]) for text, row in fixed.items() if row.docs]
    matcher = collection.with_fixes(fixes, {}).fixes
    options: dict[str, list[Options]] = {"fix": [], "passage_fix": []}
    for row in rows:
        question = collection.interpreter.analyser.analyse([Hypothesis(row.text, 1.0)])
        findings = collection.searcher.search(question)
        first = index.texts.ids[findings.hits[0].document]
        for live, features in matcher.claims(findings):
            own = fixed[live.fix.question]
            is_same = row.wording == own.text
            if live.fix.passage:  # What the search gets right by itself teaches nothing.
                is_same = row.docs[:1] == own.docs[:1] and first != own.docs[0]
            if row is not own and (is_same or set(own.docs[:1]).isdisjoint(row.docs)):
                options[live.model].append(either_or(features, is_same, 1.0))
    return options
