import csv
import io

import pytest

from tests.calllogs import add_call
from tests.indexes import index_of
from voiceapp.calllog import reports
from voiceapp.calllog.clusters import group_questions
from voiceapp.calllog.corrections import correct
from voiceapp.calllog.exports import queries_jsonl, turns_csv
from voiceapp.calllog.records import QuestionOutcome
from voiceapp.index.cache import sources_stamp
from voiceapp.index.recipe import Recipe
from voiceapp.index.supplements import read_supplements
from voiceapp.models.text import SentenceEncoder


def test_a_build_takes_corrected_and_answered_questions_by_their_age(log, tmp_path):
    add_call(log, "dog lie sense", days_ago=3)
    add_call(log, "misheard")
    add_call(log, "Bill 12345678 due?", QuestionOutcome.ANSWERED)
    log.flush()
    correct(log.path, [1], "doggo license")
    transcripts = read_supplements(Recipe((), str(log.path))).transcripts
    assert [(each.words, each.recency) for each in transcripts] == [
        (("doggo", "license"), 0.5),
        (("bill", "due"), 1.0),
    ]
    index = index_of(tmp_path, {"Dogs": "Every dog needs a license."}, transcripts=log.path)
    assert b"doggo" in index.grammars.words


def test_corrections_call_for_a_new_build_and_calls_do_not(log):
    recipe = Recipe((), str(log.path))
    stamp = sources_stamp(recipe)
    add_call(log, "pool hours", QuestionOutcome.ANSWERED)
    log.flush()
    assert sources_stamp(recipe) == stamp
    correct(log.path, [1], "school hours")
    assert sources_stamp(recipe) != stamp


def test_only_questions_with_a_named_document_are_test_queries(log):
    for heard in "abcd":
        add_call(log, heard)
    log.flush()
    correct(log.path, [1, 2, 4], "dog tags", "dogs.md", "Dogs")
    correct(log.path, [3], "only words")
    assert queries_jsonl(log.path) == '{"text": "dog tags", "doc": "dogs.md"}\n'


@pytest.mark.parametrize("heard", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r\n=1", "＝1", '=1","=2'])
def test_a_callers_words_cannot_become_a_formula(log, heard):
    add_call(log, heard)
    log.flush()
    [row] = csv.DictReader(io.StringIO(turns_csv(log.path)))
    assert row["heard"] == f"'{heard.strip()}"


def test_unanswered_questions_are_grouped_by_meaning(log):
    passports = ["How do I renew my passport?", "how do i renew my passport", "passport renewal"]
    for heard in ["Where do I vote?", *passports, "is there a zoo", "where is my polling place"]:
        add_call(log, heard)
    add_call(log, "passport photos", QuestionOutcome.ANSWERED)
    log.flush()
    groups = group_questions(reports.unanswered(log.path, 0), SentenceEncoder().encode)
    assert [sorted(sorted(each["turns"]) for each in group) for group in groups] == [
        [[2, 3], [4]],
        [[1], [6]],
        [[5]],
    ]


def test_paging_reaches_every_call_once(log):
    for number in range(30):
        add_call(log, str(number), days_ago=number / 10)
    log.flush()
    first = reports.calls(log.path, 0, float("inf"))
    second = reports.calls(log.path, 0, first["calls"][-1]["started"])
    assert (first["more"], second["more"]) == (True, False)
    assert [int(call["turns"][0]["heard"]) for call in first["calls"] + second["calls"]] == list(range(30))
