import pytest

from tests.indexes import index_of
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.models.text import SentenceEncoder
from voiceapp.search.query import Query
from voiceapp.understanding.acts import Question


def test_an_faq_is_searched_with_the_meaning_of_every_likely_hypothesis(tmp_path):
    faq, encoder = index_of(tmp_path, {"How do I pay my fine?": "Pay at the desk."}), SentenceEncoder()
    misheard, said = "how do I play my phone", "how do I pay my fine"
    heard = Query.of(Question((Hypothesis(misheard, 0.6), Hypothesis(said, 0.4))), faq, encoder).vector
    meant = encoder.encode(said)
    assert heard @ heard == pytest.approx(1, abs=1e-4)
    assert heard @ meant > encoder.encode(misheard) @ meant + 0.2
