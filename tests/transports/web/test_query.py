import http.client
import io
import json
from contextlib import ExitStack, closing

import numpy as np
import pytest
import soundfile

from tests.commands import answer_id
from tests.sounds import silence, speech
from tests.web import ANSWER_ID, MAX_CALLS, OPERATOR, QUESTION, TOKEN, WAIT_S, calling


def post(server, body, token=TOKEN):
    with closing(http.client.HTTPConnection("127.0.0.1", server.ports["http"], WAIT_S)) as connection:
        connection.request("POST", "/query", body, {"Authorization": f"Bearer {token}"})
        reply = connection.getresponse()
        return reply.status, json.load(reply)


def typed(text):
    return json.dumps({"text": text})


def flac(samples, sample_rate_hz=16000):
    soundfile.write(content := io.BytesIO(), samples, sample_rate_hz, format="FLAC")
    return content.getvalue()


def test_typed_and_recorded_queries_are_answered(site):
    for body in (typed(QUESTION), flac(speech(QUESTION).resampled(44100).samples, 44100)):
        status, turn = post(site, body)
        assert (status, answer_id(turn)) == (200, ANSWER_ID)


def test_a_query_that_is_no_question_still_gets_a_turn(site):
    assert post(site, flac(silence(1).samples))[1]["status"] == "no_speech"
    assert post(site, typed(""))[1]["status"] == "no_speech"
    assert post(site, typed("goodbye"))[1]["status"] == "goodbye"
    assert post(site, typed("operator"))[1]["target"] == OPERATOR


@pytest.mark.parametrize(
    ("make_body", "status", "words"),
    [
        (lambda: b"", 400, "not audio"),
        (lambda: b"{", 400, "not a JSON object"),
        (lambda: typed(7), 400, "must be a string"),
        (lambda: flac(silence(40).samples), 400, "at most 28 s"),
        (lambda: flac(np.zeros(16000 * 900, np.int16)), 400, "too long"),
        (lambda: bytes(2**24 + 1), 413, "16 MiB"),
    ],
)
def test_a_bad_body_is_explained(site, make_body, status, words):
    given_status, reply = post(site, make_body())
    assert given_status == status
    assert words in reply["error"]


def test_a_query_needs_the_token_and_a_free_line(site):
    assert post(site, typed(QUESTION), token="wrong")[0] == 401
    with ExitStack() as stack:
        for _ in range(MAX_CALLS):
            stack.enter_context(calling(site))
        assert post(site, typed(QUESTION))[0] == 503
