"""`serve --wyoming`, called in the patterns of Home Assistant."""

import asyncio
import json
import socket
from contextlib import suppress
from copy import copy
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest
from wyoming.audio import AudioChunk, AudioStart
from wyoming.event import Event, read_event
from wyoming.handle import Handled
from wyoming.info import Describe, Info
from wyoming.ping import Ping
from wyoming.tts import Synthesize, SynthesizeVoice

from tests.peers import WAIT_S, converse, request, speech_events, transcribe
from tests.serving import free_port
from voiceapp.call.switchboard import Switchboard
from voiceapp.server.access import CallerAccess
from voiceapp.server.options import ServerOptions
from voiceapp.text.words import words
from voiceapp.transports.context import ServerContext
from voiceapp.transports.wyoming import listener


def test_it_describes_all_three_services(server):
    info = Info.from_event(request(server, Event("unheard-of"), Describe().event())[0])
    offered = [info.asr[0].models[0], info.handle[0].models[0], info.tts[0].voices[0]]
    assert [(each.installed, each.languages) for each in offered] == [(True, ["en"])] * 3
    assert request(server, Ping("there?").event())[0].data == {"text": "there?"}


def test_a_spoken_question_is_heard_answered_and_spoken(server):
    heard = transcribe(server, "How much is a dog license?")
    assert words(heard) == words("how much is a dog license")
    reply = Handled.from_event(converse(server, heard, "dogs"))
    assert "$" in reply.text and reply.continue_conversation

    start, *chunks, stop = request(
        server, Synthesize("It costs $15. Anything else?", SynthesizeVoice("default")).event()
    )
    assert (start.type, stop.type) == ("audio-start", "audio-stop")
    stereo = [np.frombuffer(chunk.payload, "<i2").repeat(2).tobytes() for chunk in chunks]
    said = request(server, *speech_events(stereo, AudioStart.from_event(start).rate, 2))[0].data["text"]
    assert {"15", "fifteen"} & set(words(said)) and words(said)[-1] == "else"


def test_silence_is_an_empty_transcript(server):
    for chunks in ([bytes(3200)] * 5, []):
        assert request(server, *speech_events(chunks))[0].data["text"] == ""


def test_each_conversation_goes_on_by_its_id_until_goodbye(server):
    assert (
        "Airport bus, or Airport parking" in converse(server, "Tell me about the airport", "a").data["text"]
    )
    assert "$9" not in converse(server, "The second one", "b").data["text"]
    assert "$9" in converse(server, transcribe(server, "The second one"), "a").data["text"]
    assert converse(server, "Goodbye", "a").data["continue_conversation"] is False
    assert "9 a.m." in converse(server, "When is the library open on Saturday?", "a").data["text"]


def test_what_the_documents_lack_is_not_handled(server):
    reply = converse(server, "Who won the world chess championship?", "chess")
    assert reply.type == "not-handled" and reply.data["text"]


def test_it_admits_that_it_cannot_transfer_and_still_warns_of_danger(server):
    assert "couldn't put you through" in converse(server, "Operator", "person").data["text"]
    assert "911" in converse(server, "My house is on fire", "fire").data["text"]


@pytest.mark.parametrize(
    ("events", "cure"),
    [
        ([Event("transcript", {"text": 7})], '"text"'),
        ([Event("transcript", {"text": "hi", "context": {"conversation_id": "\n"}})], '"conversation_id"'),
        ([Synthesize("la " * 2000).event()], "5000"),
        (speech_events([bytes(320)] * 300, rate_hz=15999), "16000"),
        ([AudioStart(16000, 4, 1).event()], "width 2"),
        ([AudioStart(16000, 2, 1).event(), AudioChunk(8000, 2, 1, bytes(2)).event()], "changed"),
    ],
)
def test_a_bad_request_is_told_its_cure(server, events, cure):
    (reply,) = request(server, *events)
    assert reply.type == "error" and cure in reply.data["text"]


@pytest.mark.parametrize(
    "content",
    [
        b"POST / HTTP/1.1\r\n\r\n",
        b"\xff\xfe\n",
        b"[" * 5000 + b"\n",
        b"x" * 100_000,
        b'{"type": "describe", "data": [1]}\n',
        b'{"type": "describe", "data_length": 1}\n7',
        *(
            json.dumps({"type": "audio-chunk", "payload_length": n}).encode() + b"\n"
            for n in (2**40, -1, "1")
        ),
    ],
    ids=range(9),
)
def test_what_is_no_event_gets_an_error_and_a_close(server, content):
    with socket.create_connection(("127.0.0.1", server.ports["wyoming"]), WAIT_S) as peer:
        peer.sendall(content)
        with peer.makefile("rb") as replies:
            assert read_event(replies).data["code"] == "bad_message"
            with suppress(ConnectionResetError):  # A close with bytes still unread is a reset.
                assert replies.read() == b""


def test_a_failed_turn_gets_an_apology_and_the_conversation_goes_on(agent):
    async def run():
        switchboard = Switchboard(copy(agent), speaker=None)
        context = ServerContext(switchboard, CallerAccess(ServerOptions()), None, "127.0.0.1")
        server = SimpleNamespace(ports={"wyoming": free_port()})

        async def say(text):
            return (await asyncio.to_thread(converse, server, text, "a")).data["text"]

        async with context.resources:
            await listener.start(context, server.ports["wyoming"])
            await say("Tell me about the airport")
            with patch.object(switchboard.agent, "understand", side_effect=MemoryError):
                assert await say("The second one") == agent.config.prompts.fault
            assert "$9" in await say("The second one")

    asyncio.run(run())
