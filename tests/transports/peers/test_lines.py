"""Wyoming and Vosk obey the server's rules: its peers, its lines, its index and its shutdown."""

import json
import socket
from contextlib import suppress

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from wyoming.event import read_event, write_event
from wyoming.info import Describe
from wyoming.tts import Synthesize

from tests.peers import WAIT_S, converse, pieces, request, speech_events, stream, texts, vosk
from tests.serving import serving


def test_both_count_toward_max_calls(server):
    with vosk(server), socket.create_connection(("127.0.0.1", server.ports["wyoming"])) as peer:
        peer.sendall(b'{"type": "audio-start", "data": {"rate": 16000, "width": 2, "channels": 1}}\n')
        server.wait_until(lambda: server.active_calls == 2)
        with pytest.raises(InvalidStatus, match="503"), vosk(server):
            pass
        assert request(server, *speech_events([bytes(320)] * 300))[0].data["code"] == "busy"
        assert request(server, Synthesize("Hello").event())[0].data["code"] == "busy"
        reply = converse(server, "Hello", "busy")
        assert reply.type == "not-handled" and "busy" in reply.data["text"]
        assert request(server, Describe().event())[0].type == "info"


def test_peers_index_swaps_and_shutdown(tmp_path):
    """One server for all three, since starting it is what takes the time."""
    (pages := tmp_path / "pages").mkdir()
    page = pages / "ferry.md"
    page.write_text("# Island ferry\n\nThe ferry sails at noon.")
    options = "--watch", "--allow-peer", "127.0.0.1"
    with serving(pages, *options, listeners=("wyoming", "vosk")) as server:
        _only_allowed_peers_get_in(server)

        def answer(conversation_id):
            return converse(server, "When does the ferry sail?", conversation_id).data["text"]

        assert "noon" in answer("early")
        page.write_text("# Island ferry\n\nThe ferry sails at midnight.")
        server.wait_until(lambda: "midnight" in answer(None))
        assert "noon" in answer("early")

        _requests_under_way_finish_at_shutdown(server)


def _only_allowed_peers_get_in(server):
    def stranger(name):
        return socket.create_connection(("127.0.0.1", server.ports[name]), WAIT_S, ("127.0.0.2", 0))

    with pytest.raises(InvalidStatus, match="403"), vosk(server, sock=stranger("vosk")):
        pass
    with stranger("wyoming") as peer, suppress(ConnectionError):
        peer.sendall(b'{"type": "describe"}\n')
        assert peer.recv(1) == b""
    assert len(server.events("peer_refused")) == 2


def _requests_under_way_finish_at_shutdown(server):
    server.wait_until(lambda: server.active_calls == 0)
    *speaking, stop = speech_events(pieces("The ferry", 16000, 3200))
    address = "127.0.0.1", server.ports["wyoming"]
    with (
        vosk(server) as client,
        socket.create_connection(address, WAIT_S) as peer,
        peer.makefile("rwb") as file,
    ):
        for event in speaking:
            write_event(event, file)
        server.wait_until(lambda: server.active_calls == 2)
        server.process.terminate()
        server.wait_until(lambda: server.events("closing"))
        assert converse(server, "Hello", "late").type == "not-handled"

        assert texts(stream(client, [*pieces("The ferry", 8000, 3200), json.dumps({"eof": 1})])) == [
            "the ferry"
        ]
        with pytest.raises(ConnectionClosed):
            client.recv(WAIT_S)
        write_event(stop, file)
        assert "ferry" in read_event(file).data["text"].lower()
        assert server.process.wait(WAIT_S) == 0
