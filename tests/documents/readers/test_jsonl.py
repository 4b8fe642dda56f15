import json
from pathlib import PurePosixPath

import pytest

from tests.documents.writers import section
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.readers.jsonl import read_json

BODY = (section("", ("Fish & chips.", "Cash only.")),)


def read(*lines):
    text = "\n".join(line if isinstance(line, str) else json.dumps(line) for line in lines)
    return list(read_json(File(text.encode(), "faq.jsonl", "faq.jsonl", PurePosixPath("help/faq.jsonl"))))


@pytest.mark.parametrize("category", ["food/hot", ["food", "hot"]])
@pytest.mark.parametrize(
    "text",
    [
        "Menu\n\nFish &amp; chips.\r\n\r\nCash only.",
        "<p>Fish &amp; chips</p><p>Cash only.</p>",
        "**Fish** & chips.\n\nCash only.",
        ["Fish & chips.", "Cash only."],
    ],
)
def test_a_line_is_a_document(text, category):
    line = {"id": 7, "Title": "Menu", "text": text, "category": category}
    assert read(line) == [Document("7", "Menu", BODY, ("food", "hot"))]


def test_missing_fields_are_filled_in():
    line = {"text": "Fish & chips.\n\nCash only."}
    assert read("", line) == [Document("faq.jsonl:2", "Fish & chips", BODY, ("help",))]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"id": ', "not valid JSON"),
        ("[1]", "not a JSON object"),
        ({"title": "A", "blurb": "B"}, 'no "text" field'),
        ({"text": {"en": "B"}}, '"text" is not text'),
        ({"id": 1, "text": " "}, "no words"),
    ],
)
def test_a_bad_line_is_named_and_skipped(caplog, line, cause):
    assert [document.id for document in read(line, {"id": 0, "title": "Good"})] == ["0"]
    [message] = caplog.messages
    assert "faq.jsonl, line 1" in message
    assert cause in message


def test_a_file_of_bad_lines_does_not_flood_the_log(caplog):
    assert read(*["nonsense"] * 50) == []
    assert caplog.messages[10:] == ["Skipped 40 more bad lines of faq.jsonl."]


def test_markup_is_taken_out_of_a_title():
    assert read({"title": "<b>Fish</b> &amp; chips"})[0].title == "Fish & chips"


def test_an_odd_optional_field_does_not_lose_the_line():
    line = {"title": "Menu", "question": "Why?", "text": "Hi.", "published": True, "topic": {"name": "Food"}}
    [document] = read(line)
    assert (document.title, document.date, document.category) == ("Menu", None, ("Food",))
