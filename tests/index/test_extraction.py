import pytest

from voiceapp.index.extraction import Extraction, extract
from voiceapp.text.words import words

PARKING = ("Parking permits", ["A resident permit costs $40.", "Renew it at the town hall."])
POOL = ("Swimming pool", ["The pool opens at dawn.", "Lessons are held in the shallow end."])


@pytest.mark.parametrize("passages", [[PARKING], [PARKING, POOL], [PARKING, PARKING]])
def test_tiny_collections_give_useful_terms(passages):
    terms = extract(passages).index_terms[0]
    assert terms[0] == "parking permits"
    assert "town hall" in terms


def test_title_words_and_phrases_gain_one_over_their_novelty():
    features = extract([PARKING, POOL]).features[1]
    assert features["pool"] == 2.0
    assert 1.0 < features["swimming pool"] < 2.0
    assert 0.0 < features["shallow end"] < 1.0
    assert "the" not in features


def test_key_terms_without_a_feature_are_not_index_terms():
    topics = ["cabinet meeting", "tennis final", "school concert", "storm"]
    passages = [("", [f"The {topic} lasted about an hour."]) for topic in topics]
    passages[0] = ("", ["The cabinet meeting on the new federal budget lasted about an hour."])
    assert extract(passages).index_terms[0] == ["cabinet meeting", "new federal budget", "federal budget"]


def test_every_word_has_an_importance():
    importance = extract([PARKING, POOL]).importance
    assert set(importance) == set(words(" ".join([PARKING[0], *PARKING[1], POOL[0], *POOL[1]])))
    assert all(0 < weight <= 1 for weight in importance.values())


def test_empty_passages_keep_their_places():
    assert extract([]) == Extraction([], [], {})
    assert extract([("", []), ("", ["..."])]) == Extraction([{}, {}], [[], []], {})
