from hypothesis import given, settings
from hypothesis import strategies as st

from tests.documents.writers import section
from voiceapp.documents.document import Document
from voiceapp.documents.passages import split_passages


def sentence(length):
    return " ".join(["Word"] * length) + "."


def texts(document):
    return [(p.heading, tuple(each.text for each in p.sentences)) for p in split_passages(document)]


def lengths(*paragraphs):
    passages = split_passages(Document("d", "Title", (section("", paragraphs),)))
    return [[len(each.text.split()) for each in passage.sentences] for passage in passages]


def test_passages_do_not_cross_headings():
    sections = (section("", ("Hello. Come in.",)), section("Fees", ("None.",)), section("Call us", ()))
    assert texts(Document("d", "Pool", sections)) == [
        ("", ("Hello.", "Come in.")),
        ("Fees", ("None.",)),
        ("", ("Call us",)),
    ]


def test_short_paragraphs_merge():
    assert lengths(*[sentence(50)] * 3) == [[50, 50], [50]]


def test_a_lead_in_stays_with_what_follows():
    assert lengths(sentence(58), sentence(58), "Bring these:", sentence(9)) == [[58, 58, 2, 9]]


def test_a_long_paragraph_splits_evenly():
    assert lengths(" ".join([sentence(40)] * 6)) == [[40] * 3] * 2
    assert lengths(" ".join([sentence(40)] * 5)) == [[40] * 5]


def test_a_run_on_sentence_splits_at_its_strongest_mark_or_else_evenly():
    assert lengths("a " * 24 + "b; " + "a " * 14 + "b, " + "a " * 40) == [[25, 55]]
    assert lengths(sentence(90)) == [[45, 45]]


def test_a_title_alone_is_a_passage():
    assert texts(Document("d", "Closed today", ())) == [("", ("Closed today",))]


RUNS = st.lists(
    st.tuples(st.integers(1, 250), st.sampled_from(["", ".", ",", ";", ":"])), min_size=1, max_size=5
)


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(st.lists(RUNS, min_size=1, max_size=4))
def test_no_word_is_lost_or_doubled(shapes):
    paragraphs = tuple(
        " ".join(" ".join(f"W{i}" for i in range(length)) + mark for length, mark in runs) for runs in shapes
    )
    passages = split_passages(Document("d", "Title", (section("", paragraphs),)))
    assert " ".join(each.text for p in passages for each in p.sentences) == " ".join(paragraphs)
    assert all(max(sizes) <= 60 and sum(sizes) <= 220 for sizes in lengths(*paragraphs))
