"""XML, JSON and e-mail, as other systems write them."""

from datetime import date

import pytest

from tests.documents.writers import read, said


def test_entities_are_neither_fetched_nor_expanded(tmp_path):
    (tmp_path / "note").write_text("Private")
    doctype = f'<!DOCTYPE a [<!ENTITY note SYSTEM "{(tmp_path / "note").as_uri()}"><!ENTITY town "Ashby">]>'
    text = "Our &note; on the &town; caf&eacute;."
    feed = f"<rss><channel><item><description>{text}</description></item></channel></rss>"
    for body in (f"<a><p>{text}</p></a>", feed):
        assert said(read(".xml", doctype + body)[0]) == ["Our note on the town café."]


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".xml", "<all><faq id='7'><Question>Warm?</Question><Answer>It <b>is</b>.</Answer></faq></all>"),
        (".jsonl", '[\n{"id": 7, "question": "Warm?",\n"answer": "It is."}\n]'),
        (".json", '{"id": 7, "title": "Warm?", "body": "It is."}\n{"id": 8, "text": "No."}'),
    ],
)
def test_records_are_found_in_any_wrapping(suffix, text):
    document = read(suffix, text)[0]
    assert (document.id, document.title, said(document)) == ("7", "Warm?", ["It is."])


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".xml", "<hours><row><day>Monday</day><opens_at>9 am</opens_at></row></hours>"),
        (".json", '[{"day": "Monday", "opens_at": "9 am"}]'),
    ],
)
def test_other_data_is_read_with_its_labels(suffix, text):
    assert said(read(suffix, text)[0]) == ["Day: Monday, Opens at: 9 am."]


def test_a_reply_is_read_without_quotes_or_signature():
    [document] = read(
        ".eml",
        b"Subject: Re: =?iso-8859-1?q?Caf=E9?=\r\nDate: 5 Mar 2024 09:00 +0000\r\n"
        b"Content-Type: text/plain; charset=iso-8859-1\r\n\r\n"
        b"On Monday, Ann wrote:\r\n> Is it open?\r\n\r\nThe caf\xe9 is open.\r\n-- \r\nBob",
    )
    assert (document.title, said(document), document.date) == (
        "Café",
        ["The café is open."],
        date(2024, 3, 5),
    )
