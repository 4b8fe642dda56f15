import json
from contextlib import ExitStack, suppress

import numpy as np
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.commands import answer_id
from tests.sounds import hiss, join, silence, speech
from tests.web import ANSWER_ID, MAX_CALLS, OPERATOR, QUESTION, calling, connected
from voiceapp.audio.pcm import Pcm16Decoder, encode_pcm16


def send_in_pieces(caller, audio, size=3201):
    content = encode_pcm16(audio.samples)
    for first in range(0, len(content), size):
        caller.socket.send(content[first : first + size])


def test_a_whole_call_is_greeted_answered_and_ended(site):
    with calling(site, greet=True, speak=True, sample_rate_hz=8000) as caller:
        assert caller.messages == [{"type": "ready", "version": 1}]
        assert caller.until("turn")["greeting"]
        caller.until("prompt_done")
        assert 1 < len(caller.audio) / 2 / 8000 < 5
        caller.send("press")
        send_in_pieces(caller, speech(QUESTION).resampled(8000), size=321)
        caller.send("release")
        assert answer_id(caller.until("turn")["turn"]) == ANSWER_ID
        assert caller.ask("goodbye")["status"] == "goodbye"
        assert caller.until("end")["reason"] == "goodbye"


def test_a_pause_ends_a_hands_free_turn(site):
    with calling(site, push_to_talk=False, speak=True, sample_rate_hz=48000) as caller:
        send_in_pieces(caller, join(speech(QUESTION), silence(2)).resampled(48000))
        assert answer_id(caller.until("turn")["turn"]) == ANSWER_ID


def test_a_key_picks_an_option(site):
    with calling(site) as caller:
        options = caller.ask("Tell me about the airport.")["options"]
        caller.send("key", digit="2")
        assert answer_id(caller.until("turn")["turn"]) == options[1]["id"]


def test_a_press_clears_the_prompt(site):
    with calling(site, greet=True, speak=True) as caller:
        caller.until("mark")
        caller.send("press")
        assert caller.receive()["type"] == "clear"


def play_on_speakerphone(caller, talk=()):
    """Feed the prompt back 200 ms late and 20 dB quieter, until it ends or is cleared."""
    noise, at = hiss(60, 0.001).samples, 0
    noise[16000 : 16000 + len(talk)] += talk
    while (message := caller.receive())["type"] == "mark":
        echo = np.pad(Pcm16Decoder().feed(bytes(caller.audio)), (3200, 0)) / 10
        for first in range(at, at := len(echo) - 3200, 320):
            piece = slice(first, min(first + 320, at))
            caller.socket.send(encode_pcm16(noise[piece] + echo[piece]))
        caller.send("mark", id=message["id"])
    return message["type"]


def test_the_echo_of_a_prompt_does_not_interrupt_it(site):
    with calling(site, push_to_talk=False, speak=True) as caller:
        caller.ask(QUESTION)
        assert play_on_speakerphone(caller) == "prompt_done"


def test_a_caller_is_heard_over_the_echo(site):
    with calling(site, push_to_talk=False, speak=True) as caller:
        caller.ask(QUESTION)
        assert play_on_speakerphone(caller, speech("How much is a dog license?").samples) != "prompt_done"


def test_only_a_client_that_can_transfer_is_asked_to(site):
    with calling(site, can_transfer=True) as able, calling(site) as unable:
        able.send("key", digit="0")
        assert able.until("transfer")["target"] == OPERATOR
        assert able.until("end")["reason"] == "transfer"
        unable.send("key", digit="0")
        unable.until("prompt_done")
        assert "couldn't put you through" in unable.messages[-2]["turn"]["say"]


@pytest.mark.parametrize("speak", [False, True])
def test_one_caller_too_many_is_told_and_the_others_go_on(site, speak):
    with ExitStack() as stack:
        *_, last, extra = (stack.enter_context(calling(site, speak=speak)) for _ in range(MAX_CALLS + 1))
        assert extra.messages[0]["type"] == "busy"
        assert extra.until("end")["reason"] == "busy"
        assert bool(extra.audio) == speak
        assert answer_id(last.ask(QUESTION)) == ANSWER_ID


@pytest.mark.parametrize(
    ("options", "status"), [({"token": "wrong"}, 401), ({"origin": "https://elsewhere.example"}, 403)]
)
def test_strangers_are_refused(site, options, status):
    with pytest.raises(InvalidStatus) as refusal, connected(site, **options):
        pass
    assert refusal.value.response.status_code == status


@pytest.mark.parametrize(
    ("frame", "code"),
    [
        (b"\0\0", "bad_message"),
        ('{"type": "press"}', "bad_message"),
        ('{"type": "start", "version": 2}', "bad_version"),
        ('{"type": "start", "version": 1, "sample_rate_hz": 47999}', "bad_message"),
        ('{"type": "start", "version": 1, "greet": "no"}', "bad_message"),
    ],
)
def test_a_bad_start_is_explained(site, frame, code):
    with connected(site) as caller:
        caller.socket.send(frame)
        assert caller.until("error")["code"] == code


def test_a_bad_message_ends_only_its_own_call(site):
    bad = [{"type": "dance"}, {"type": "key", "digit": "12"}, {"type": "mark", "id": 7}, {"type": "text"}, []]
    with calling(site) as bystander:
        for frame in [
            "{",
            "[" * 60000,
            json.dumps({"type": "text", "text": "a" * 1001}),
            *map(json.dumps, bad),
        ]:
            with calling(site) as caller:
                caller.socket.send(frame)
                assert caller.until("error")["code"] == "bad_message"
        assert answer_id(bystander.ask(f"{QUESTION} \ud800")) == ANSWER_ID


def test_a_frame_may_hold_64_kib_and_no_more(site):
    with calling(site) as caller:
        caller.socket.send(b"")
        caller.socket.send(bytes(2**16))
        caller.send("release")
        assert caller.until("turn")["turn"]["status"] == "no_speech"
        with pytest.raises(ConnectionClosed):
            caller.socket.send(bytes(2**16 + 2))
            caller.until("turn")


def test_a_flood_ends_the_call(site):
    with calling(site, sample_rate_hz=8000) as caller:
        with suppress(ConnectionClosed):
            for _ in range(40):
                caller.socket.send(bytes(2**16))
        assert caller.until("error")["code"] == "too_fast"


def test_peers_that_never_start_or_never_listen_are_cut_off(site):
    with connected(site) as silent, calling(site, greet=True, speak=True) as deaf:
        assert silent.until("error")["code"] == "timeout"
        assert deaf.until("error", return_marks=False)["code"] == "timeout"


@pytest.mark.parametrize("moment", [None, "turn", "mark"])
def test_a_dropped_connection_frees_the_line(site, moment):
    with calling(site, speak=True) as caller:
        send_in_pieces(caller, speech(QUESTION))
        caller.send("release")
        if moment:
            caller.until(moment)
        caller.socket.close_socket()
    site.wait_until(lambda: site.active_calls == 0)
    assert site.events("call_ended")[-1]["reason"] == "hung_up"
