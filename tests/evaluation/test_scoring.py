import lxml.html
import numpy as np
import pytest

from tests.sounds import hiss
from voiceapp.asr.recognizer import Hypothesis
from voiceapp.call.turn import Option, Result, Turn
from voiceapp.evaluation.figures import score
from voiceapp.evaluation.queries import LabelledQuery
from voiceapp.evaluation.report import render
from voiceapp.evaluation.synthesis import over_the_phone
from voiceapp.evaluation.trials import Mode, Trial

FEE = LabelledQuery("dog fee", "dogs", ("$15",))
OFF_TOPIC = LabelledQuery("sing to me", None)


def outcome(status, ids, passage="It is $15.", query=FEE, offered=(), heard=None, typed=None):
    results = tuple(Result(each, each, 0.5, passage) for each in ids)
    options = tuple(Option(str(each), each) for each in offered)
    turn = Turn(status, (Hypothesis(heard or query.text, 1.0),), (), results, options, "")
    return Trial(query, Mode.RECORDED if typed else Mode.TYPED, turn, 0.25, typed)


RIGHT, WRONG = outcome("answer", ["dogs"]), outcome("answer", ["cats", "dogs"])


def test_each_figure_counts_its_own_queries():
    outcomes = [
        RIGHT,
        WRONG,
        outcome("answer", ["dogs"], "It is $150."),
        outcome("clarify", ["cats", "dogs"], offered=["cats", "dogs"]),
        outcome("clarify", ["cats"], offered=[None], query=LabelledQuery("dog fee", "dogs")),
        outcome("no_match", ["dogs"]),
        outcome("answer", ["cats"], query=OFF_TOPIC),
        outcome("no_match", ["cats"], query=OFF_TOPIC),
    ]
    assert score(outcomes).to_json() == {
        "queries": 8,
        "right_first": 0.5,
        "in_first_ten": 0.8333,
        "read_or_offered": 0.5,
        "answered": 0.5,
        "right_when_answered": 0.6667,
        "holds_answer": 0.4,
        "off_topic_unanswered": 0.5,
        "cpu_s": 0.25,
        "failures": {"misheard": 0, "misranked": 3, "wrong_passage": 1, "withheld": 1, "false_answer": 1},
    }


@pytest.mark.parametrize(
    ("heard", "typed", "failure"),
    [("dock fee", RIGHT, "misheard"), ("dock fee", WRONG, "misranked"), ("Dog fee?", RIGHT, "misranked")],
)
def test_recognition_is_blamed_only_for_other_words_that_did_worse(heard, typed, failure):
    assert outcome("answer", ["cats"], heard=heard, typed=typed).failure == failure


def test_markup_in_queries_and_documents_stays_text():
    markup = '<img src="a.png"><b id="bold">'
    failed = outcome("answer", [markup], markup, LabelledQuery(markup, f"{markup}2", (markup,)))
    page = lxml.html.fromstring(render(markup, [failed]))
    assert not page.xpath("//*[@src or @href or @id='bold']")
    assert page.text_content().count(markup) == 7
    assert len(page.xpath("//svg")) == 2


def test_a_report_of_only_off_topic_queries_shows_their_share():
    page = render("town", [outcome("no_match", [], query=OFF_TOPIC)])
    assert "100% 1 of 1" in lxml.html.fromstring(page).text_content()


def test_the_phone_line_passes_only_its_band():
    line = over_the_phone(hiss(1))
    power = np.abs(np.fft.rfft(line.samples)) ** 2
    hz = np.fft.rfftfreq(len(line.samples), 1 / line.sample_rate_hz)
    assert line.sample_rate_hz == 8000
    assert power[(hz < 200) | (hz > 3600)].sum() < power.sum() / 1000
