"""Asterisk and Twilio calls to one real server."""

import asyncio
from contextlib import suppress

import aiohttp
import numpy as np
import pytest

from tests.phones import AUTH_TOKEN, LOUD, PUBLIC_URL, Asterisk, Twilio, post, until
from tests.serving import serving
from tests.sounds import join, silence, speech

OPERATOR = "sip:desk@pbx.example.com?a=<b>&c=</Sip>"
MAX_CALLS = 8
DOGS, LIBRARY = "How much is a dog license?", "What are the library hours?"


@pytest.fixture(scope="module")
def shared_server(sample_index, tmp_path_factory):
    settings = tmp_path_factory.mktemp("phone") / "settings.toml"
    settings.write_text(f'operator = "{OPERATOR}"\n[limits]\nno_input_s = 3\n')
    options = ["--public", f"--public-url={PUBLIC_URL}", "--allow-peer=127.0.0.1", f"--max-calls={MAX_CALLS}"]
    env = {"TWILIO_AUTH_TOKEN": AUTH_TOKEN}
    with serving(
        sample_index, f"--settings={settings}", *options, listeners=("audiosocket",), env=env
    ) as server:
        yield server


@pytest.fixture
def server(shared_server):
    """However a test's calls went, each must free its line."""
    yield shared_server
    shared_server.wait_until(lambda: shared_server.active_calls == 0)


@pytest.fixture
def turns(server):
    """The test's turns so far, as a document's name or else a status. Silences are left out."""
    earlier = len(server.events("turn"))
    return lambda: sorted(
        turn.get("document", turn["status"]).rpartition("/")[2].partition(".")[0].partition("#")[0]
        for turn in server.events("turn")[earlier:]
        if turn["status"] != "no_speech"
    )


def together(*calls):
    async def run():
        return await asyncio.gather(*calls)

    return asyncio.run(run())


def test_a_spoken_question_is_answered_on_each_line_despite_echo(server, turns):
    async def call(kind, question):
        async with kind(server, echo_gain=0.1) as phone:
            await phone.hear_out()
            assert turns() == []
            await phone.say(question)
            await phone.hear_some(50)
            heard = np.concatenate(phone.heard)
            return heard[np.argmax(np.abs(heard) > 8 * LOUD) :][:1600]

    first, second = together(call(Asterisk, speech(DOGS)), call(Twilio, speech(LIBRARY)))
    assert turns() == ["dog-licenses", "library-hours"]
    assert np.correlate(first, second, "full").max() > 0.9 * first @ first  # Both heard one greeting.


def test_a_pause_in_mid_question_does_not_end_the_turn(server, turns):
    async def call(question):
        async with Asterisk(server) as phone:
            await phone.hear_out()
            await phone.say(question)
            await until(turns)

    together(call(join(speech("How much is the"), silence(0.8), speech("dog license?"))))
    assert turns() == ["dog-licenses"]


def test_barge_in_clears_twilios_queue_and_becomes_the_next_turn(server, turns):
    async def call(first, second):
        async with Twilio(server) as phone:
            await phone.hear_out()
            await phone.say(first)
            await until(turns)
            await phone.hear_some(60)
            clears = phone.clears
            await phone.say(second)
            await until(lambda: len(turns()) == 2)
            assert phone.clears == clears + 1

    together(call(speech(LIBRARY), speech(DOGS)))
    assert turns() == ["dog-licenses", "library-hours"]


async def transfer_target(server, uuid, source="127.0.0.1"):
    async with (
        aiohttp.ClientSession(connector=aiohttp.TCPConnector(local_addr=(source, 0))) as http,
        http.get(f"{server.url}/asterisk/transfer/{uuid}") as reply,
    ):
        return await reply.text() if reply.ok else reply.status


def test_zero_transfers_once_the_prompt_has_been_heard(server):
    async def press_zero(phone):
        async with phone:
            await phone.press("0")
            await until(lambda: phone.ended)
            assert phone.loud_frames > 30
        return phone

    asterisk, twilio = together(press_zero(Asterisk(server)), press_zero(Twilio(server)))
    target, other, dial = together(
        transfer_target(server, asterisk.uuid), transfer_target(server, "other"), twilio.after()
    )
    assert (asterisk.terminated, target, other) == (True, OPERATOR, "")
    assert (twilio.marks, len(twilio.queue)) == (1, 0)
    assert [(each.tag, each.text) for each in dial.iter()] == [("Dial", None), ("Sip", OPERATOR)]


def test_a_hang_up_at_any_moment_frees_the_line(server):
    async def call(kind, after_s, question):
        async with kind(server) as phone:
            with suppress(TimeoutError):
                await asyncio.wait_for(phone.say(question), after_s)

    question = join(speech(DOGS), silence(5))
    pause_s = speech(DOGS).duration_s + 0.25
    together(
        *(call(kind, s, question) for kind in (Asterisk, Twilio) for s in (0, 0.7, pause_s, pause_s + 1))
    )


def test_a_stopped_stream_ends_its_call_without_a_transfer(server):
    async def call():
        async with Twilio(server) as phone:
            await phone.send("stop")
            await until(lambda: phone.ended)
            assert (await phone.after()).tag == "Hangup"

    together(call())


def test_malformed_messages_are_skipped_and_an_oversized_one_ends_only_its_call(server, turns):
    async def asterisk():
        async with Asterisk(server) as phone:
            for kind, payload in [
                (0x10, b""),
                (0x03, b""),
                (0x03, b"\xff00"),
                (0x42, b"x"),
                (0x10, bytes(65534)),
            ]:
                await phone.send(kind, payload)
            await phone.press("0")
            await until(lambda: phone.ended)

    async def twilio():
        async with Twilio(server) as phone:
            for frame in ["", "{", "[]", "[" * 50_000, b"\0", '{"event": "media", "media": 7}']:
                await phone.socket.send(frame)
            for payload in ["", "A", "é", None, "/w=="]:
                await phone.send("media", payload=payload)
            await phone.send("dtmf", digit=[0])
            await phone.press("0")
            await until(lambda: phone.ended)

    async def oversized():
        async with Twilio(server) as phone:
            await phone.send("media", payload="A" * 70_000)
            await until(lambda: phone.ended)

    together(asterisk(), twilio(), oversized())
    assert turns() == ["transfer", "transfer"]


def test_silent_flooding_and_deaf_peers_leave_a_real_call_alone(server, turns):
    async def flood(phone, send):
        async with phone:
            phone.talking = False
            phone.transport.pause_reading()
            with suppress(TimeoutError):
                async with asyncio.timeout(4):
                    while True:
                        await send(phone)
                        await asyncio.sleep(0.001)

    async def silent():
        async with Asterisk(server) as phone:
            phone.talking = False
            await until(lambda: len(server.events("turn")) > earlier)
            await phone.hear_some()

    async def real(question):
        async with Asterisk(server) as phone:
            await phone.hear_out()
            await phone.say(question)
            await until(turns)

    earlier = len(server.events("turn"))
    together(
        flood(Asterisk(server), lambda phone: phone.send(0x10, bytes(60_000))),
        flood(Asterisk(server), lambda phone: phone.send(0x42)),
        flood(Twilio(server), lambda phone: phone.send("media", payload="/" * 60_000)),
        silent(),
        real(speech(DOGS)),
    )
    assert turns() == ["dog-licenses"]


def test_strangers_and_other_protocols_get_no_call(server):
    async def connect(source, opening):
        reader, writer = await asyncio.open_connection(
            "127.0.0.1", server.ports["audiosocket"], local_addr=(source, 0)
        )
        writer.write(opening)
        with suppress(ConnectionResetError):
            assert await reader.read() == b""
        writer.close()

    calls = len(server.events("call_started"))
    *_, status = together(
        connect("127.0.0.2", b"\x01\x00\x10" + bytes(16)),
        connect("127.0.0.1", b"GET / HTTP/1.1\r\n\r\n"),
        transfer_target(server, "any", "127.0.0.2"),
    )
    assert (status, len(server.events("call_started"))) == (403, calls)


def test_a_ticket_opens_only_one_stream(server):
    async def call():
        phone = Twilio(server)
        async with phone:
            await phone.hear_some(1)
        phone.heard, phone.ended = [], False
        async with phone:
            await until(lambda: phone.ended)
        assert phone.loud_frames == 0

    together(call())


def test_past_the_limit_twilio_gets_busy_and_asterisk_is_told(server):
    async def call():
        phones = [await Asterisk(server).__aenter__() for _ in range(MAX_CALLS)]
        await until(lambda: server.active_calls == MAX_CALLS)
        reject = await post(server.url, f"{PUBLIC_URL}/twilio/voice", {"CallSid": "CA1"})
        async with Asterisk(server) as late:
            await until(lambda: late.ended)
        assert (reject.tag, reject.attrib) == ("Reject", {"reason": "busy"})
        assert late.loud_frames > 30 and not any(phone.ended for phone in phones)
        for phone in phones:
            await phone.__aexit__()

    together(call())
