from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from voiceapp.documents.dates import parse_date
from voiceapp.documents.sources import read_documents

FORMS = [
    "%Y-%m-%d",
    "%Y/%m/%dT23:30-08:00",
    "%Y%m%d",
    "D:%Y%m%d1200",
    "%a, %d %b %Y",
    "%B %d, %Y",
    "%d.%m.%Y",
]


@given(st.dates(date(1900, 1, 1)), st.sampled_from(FORMS))
def test_a_date_is_read_in_any_usual_form(day, form):
    assert parse_date(day.strftime(form)) == day


def test_day_and_month_are_not_guessed(caplog):
    assert (
        parse_date("25/03/2024") == parse_date("3/25/2024") == parse_date("1711368000") == date(2024, 3, 25)
    )
    assert parse_date("01/02/2024") is parse_date("2024-02-30") is parse_date("soon") is None
    assert ["01/02/2024" in message for message in caplog.messages] == [True]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.jsonl", '{"text": "Hi.", "date": "2024-03-05", "category": "News"}'),
        ("a.md", "---\ndate: '2024-03-05'\ncategory: [News]\n---\nHi."),
        ("a.html", '<meta name=Date content=2024-03-05><meta property="article:section" content=News>Hi.'),
    ],
)
def test_a_document_keeps_its_date_and_category(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    [document] = read_documents([tmp_path])
    assert (document.date, document.category) == (date(2024, 3, 5), ("News",))
