import pytest

from voiceapp.text.wordlist import Entry, WordList


@pytest.mark.parametrize(
    ("word", "text", "said"),
    [
        ("C++", "Vitamin C and C++.", "Vitamin C and X."),
        ("US", "Call us in the US.", "Call us in the X."),
        ("St. Mary's", "Go to St Mary's now.", "Go to X now."),
        ("Nguyen", "NGUYEN and Nguyễn's hall", "X and X's hall"),
        ("1000 Oaks", "At 1,000 Oaks.", "At X."),
        ("???", "Why???", "Why???"),
    ],
)
def test_a_pronunciation_replaces_its_own_word_only(word, text, said):
    assert WordList([Entry(word, (), "X")]).pronounced(text) == said


def test_a_word_listed_as_its_own_synonym_is_not_doubled():
    word_list = WordList([Entry("Ferry", ("ferry", "boat"))])
    assert word_list.explained("the ferry or a boat") == "the ferry or a boat Ferry"


@pytest.mark.parametrize(("listed", "written"), [("Be\u0301la", "Béla"), ("Béla", "Be\u0301la")])
def test_an_accent_may_be_stored_apart_from_its_letter(listed, written):
    assert WordList([Entry(listed, (), "bay la")]).pronounced(f"Ask {written}.") == "Ask bay la."
