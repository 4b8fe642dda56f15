"""No call harms another, and nothing piles up."""

import asyncio
import gc
import os
import threading
import weakref
from contextlib import asynccontextmanager
from types import SimpleNamespace

import aiohttp
import pytest
from aiohttp import web

from tests.call.lines import QUESTION, Line, SilentVoice, frames, transcribing, until
from tests.call.test_switchboard import finish
from tests.server.test_operation import START
from tests.sounds import silence, speech
from tests.transports.starting import with_transports
from voiceapp.asr.whisper.model import PrefixTree
from voiceapp.audio.files import read_audio
from voiceapp.call import workers
from voiceapp.call.channel import EndOfTurn
from voiceapp.call.config import Limits
from voiceapp.call.passes import Recognition
from voiceapp.call.speaker import Speaker
from voiceapp.call.switchboard import Switchboard
from voiceapp.grammar.loading.store import Store
from voiceapp.index.cache import open_index
from voiceapp.server.access import CallerAccess
from voiceapp.server.clients import client_address
from voiceapp.server.options import ServerOptions
from voiceapp.server.recorder import Recorder
from voiceapp.transports.context import ServerContext
from voiceapp.transports.web import routes

# These only ever stand in a header.
STRANGER, ANOTHER = "93.184.216.34", "93.184.216.35"


@asynccontextmanager
async def web_client(agent, max_calls, **options):
    board = Switchboard(transcribing(agent, limits=Limits(max_calls=max_calls)), Speaker(SilentVoice()))
    app = web.Application()
    server = ServerContext(board, CallerAccess(ServerOptions(**options)), app.router, "127.0.0.1")
    async with server.resources:
        await routes.start(server)
        async with aiohttp.ClientSession(f"http://127.0.0.1:{await server.listen_http(0, app)}") as http:
            yield http


def test_an_index_that_was_swapped_out_lets_go_of_its_files(sample_index):
    store, old, new = Store(), open_index(sample_index), open_index(sample_index)
    old.grammars.subgrammar(0, store)
    kept = new.grammars.subgrammar(0, store)
    mapped = weakref.ref(old.grammars.words)
    del old
    gc.collect()
    assert new.grammars.subgrammar(0, store) is kept
    assert mapped() is None
    assert store.stats.resident_bytes == kept.size_bytes


@pytest.mark.parametrize("push_to_talk", [False, True])
@pytest.mark.parametrize("words", [QUESTION, "I would like to know how much it costs to get a dog license"])
def test_a_decode_stops_when_its_caller_hangs_up(agent, words, push_to_talk, monkeypatch):
    def evaluate(tree, prefixes):
        steps.append(prefixes)
        hung_up.wait(60)
        return real_evaluate(tree, prefixes)

    def recognise(*arguments):
        try:
            return real_recognise(*arguments)
        finally:
            over.set()

    async def script(_):
        for event in [*frames(silence(0.3), speech(words), silence(0.6)), *[EndOfTurn()] * push_to_talk]:
            yield event
        await until(lambda: steps)

    async def scenario():
        board = Switchboard(agent, Speaker(SilentVoice()))
        await board.answer(Line(script, push_to_talk), "test", greet=False)
        await asyncio.sleep(0.01)
        hung_up.set()
        await until(over.is_set)

    steps, hung_up, over = [], threading.Event(), threading.Event()
    real_evaluate, real_recognise = PrefixTree.evaluate, Recognition.recognise
    monkeypatch.setattr(PrefixTree, "evaluate", evaluate)
    monkeypatch.setattr(Recognition, "recognise", recognise)
    monkeypatch.setattr(workers, "_URGENT", pool := workers.ThreadPoolExecutor(1))
    finish(scenario())
    pool.shutdown()
    assert len(steps) == 1


@pytest.mark.parametrize(
    ("peer", "forwarded", "client"),
    [
        ("127.0.0.1", [], None),
        ("10.0.0.1", [], None),
        ("192.0.2.1", ["192.0.2.9"], "192.0.2.1"),
        ("127.0.0.1", ["192.0.2.9, 192.0.2.1"], "192.0.2.1"),
        ("::ffff:10.0.0.1", ["192.0.2.9", "192.0.2.1:443, 10.0.0.2"], "192.0.2.1"),
        ("::1", ["[2001:db8::1]:443"], "2001:db8::1"),
        ("::1", ["192.0.2.9, unknown"], None),
    ],
)
def test_only_a_trusted_proxy_names_the_client(peer, forwarded, client):
    address = client_address(peer, forwarded, ["10.0.0.0/24"])
    assert (address and str(address)) == client


@pytest.mark.parametrize(
    ("options", "client", "admitted"),
    [
        ({"public": True}, STRANGER, 2),
        ({"public": True}, "10.0.0.7", 4),
        ({"token": "secret"}, STRANGER, 4),
        ({"token": "secret", "max_calls_per_client": 1}, "10.0.0.7", 1),
        ({"max_calls_per_client": 1}, "127.0.0.1", 4),
    ],
)
def test_one_client_gets_only_its_share_of_the_lines(agent, options, client, admitted):
    async def scenario():
        async with web_client(agent, 4, **options) as http:

            async def query(address):
                headers = {"X-Forwarded-For": address}
                async with http.post("/query?token=secret", json={"text": "help"}, headers=headers) as reply:
                    return reply.status

            sockets, replies = [], []
            for _ in range(4):
                sockets.append(await http.ws_connect("/ws?token=secret", headers={"X-Forwarded-For": client}))
                await sockets[-1].send_json(START)
                replies.append((await sockets[-1].receive_json())["type"])
            assert replies == ["ready"] * admitted + ["busy"] * (4 - admitted)
            assert (await query(client), await query(ANOTHER)) == (503, 200 if admitted < 4 else 503)
            await asyncio.gather(*(socket.close() for socket in sockets))
            while await query(client) != 200:
                await asyncio.sleep(0.01)

    finish(scenario())


def test_an_upload_holds_a_line_while_it_is_decoded(agent, monkeypatch):
    def decode(*_):
        decoding.set()
        go_on.wait(60)
        return speech(QUESTION)

    async def scenario():
        async with web_client(agent, 1) as http:
            first = asyncio.ensure_future(http.post("/query", data=b"RIFF"))
            await until(decoding.is_set)
            second = await http.post("/query", json={"text": "help"})
            go_on.set()
            return (await first).status, second.status

    decoding, go_on = threading.Event(), threading.Event()
    monkeypatch.setattr(routes, "decode_turn", decode)
    assert finish(scenario()) == (200, 503)


def test_a_malformed_request_is_one_line_of_the_log_without_its_bytes(caplog):
    async def visit(url):
        reader, writer = await asyncio.open_connection("127.0.0.1", int(url.rpartition(":")[2]))
        writer.write(b"GET / HTTP/1.1\r\nBearer s3cret\r\n\r\n")
        reply = await reader.readline()
        writer.close()
        return reply

    assert b" 400 " in with_transports(visit)
    assert caplog.messages == ["bad_message"]
    assert "s3cret" not in caplog.text


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="A named pipe stands in for a disk that has stalled.")
def test_a_stalled_disk_does_not_hold_up_a_recorded_call(tmp_path):
    os.mkfifo(pipe := tmp_path / "a-1.wav")
    recorder, line, exchange = Recorder(tmp_path), SimpleNamespace(id="a"), SimpleNamespace(speech=silence(1))
    loop = threading.Thread(target=recorder.exchanged, args=(line, exchange))
    loop.start()
    loop.join(10)
    held_up = loop.is_alive()
    (tmp_path / "saved.wav").write_bytes(pipe.read_bytes())
    assert not held_up
    assert read_audio(tmp_path / "saved.wav").duration_s == 1
