import pytest

from voiceapp.search.selection import select_terms, thresholds

MARS = [
    ("is there any water mars", 51),
    ("is there water in march", 48),
    ("is there any water in mars", 45),
    ("is there water march", 45),
]


@pytest.mark.parametrize("scale", [1, 1 / 189])
def test_water_on_mars_gives_the_papers_terms_on_any_scale(scale):
    nbest = [(text, confidence * scale) for text, confidence in MARS]
    assert select_terms(nbest) == {"water": 3, "mars": 2, "water mars": 2}


def test_thresholds_are_the_papers_on_its_example():
    assert thresholds([51, 48, 45, 45]) == (102, 90)


@pytest.mark.parametrize("confidence", [1.0, 0.0])
def test_typed_text_gives_all_its_terms_full_fitness(confidence):
    terms = select_terms([("How do I renew a parking permit?", confidence)])
    assert terms == {"parking": 3, "permit": 3, "parking permit": 3}


def test_an_unlikely_hypothesis_changes_nothing():
    assert select_terms([("water in mars", 0.99), ("water in march", 0.01)]) == {"water": 3, "mars": 3}


def test_a_word_that_the_runners_up_agree_on_is_kept():
    nbest = [("water in march", 0.6), ("water in mars", 0.2), ("water on mars", 0.15), ("water mars", 0.05)]
    assert select_terms(nbest) == {"water": 3, "march": 2, "mars": 1, "water mars": 1}


def test_of_joins_a_phrase_but_is_no_term():
    assert select_terms([("the bank of england", 1.0)]) == {"bank": 3, "england": 3, "bank of england": 3}


def test_content_words_stand_in_when_the_parser_finds_no_term():
    assert select_terms([("how do i renew", 1.0)]) == {"renew": 3}


@pytest.mark.parametrize("nbest", [[], [("", 1.0)], [("what is it", 1.0)]])
def test_no_content_gives_no_terms(nbest):
    assert select_terms(nbest) == {}
