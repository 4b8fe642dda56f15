"""`serve --vosk`, called in the pattern of each of vosk-server's clients."""

import json
from socket import SHUT_RDWR

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.peers import WAIT_S, pieces, stream, texts, vosk

EOF = '{"eof" : 1}'
QUESTION, HEARD = "When is the library open on Saturday?", "when is the library open on saturday"


def close_frame(socket):
    with pytest.raises(ConnectionClosed) as closed:
        socket.recv(WAIT_S)
    return closed.value.rcvd


def test_asterisk_gets_one_text_for_each_utterance_on_one_socket(server):
    with vosk(server, subprotocols=["ws"]) as socket:
        assert socket.subprotocol == "ws"
        assert texts(stream(socket, pieces(QUESTION, 8000, 3200))) == [HEARD]
        assert texts(stream(socket, pieces("Thank you.", 8000, 3200))) == ["thank you"]
        socket.send(EOF)  # It closes without waiting for the reply.


def test_freeswitch_finds_the_one_final_reply_by_substrings_and_may_just_leave(server):
    with vosk(server) as socket:
        replies = stream(socket, pieces(QUESTION, 8000, 3200))
        assert texts(reply for reply in replies if '""' not in reply and '"partial"' not in reply) == [HEARD]
        for frame in pieces(QUESTION, 8000, 3200):
            socket.send(frame)
        socket.socket.shutdown(SHUT_RDWR)


def test_jigasi_gets_the_last_words_at_eof_and_then_a_close(server):
    with vosk(server, "/any/path") as socket:
        socket.send('{"config" : {"sample_rate" : 48000.0, "model": "/nowhere"}}')
        replies = stream(socket, [*pieces(QUESTION, 48000, 48000, pause_s=0), EOF])
        assert all(json.loads(reply).keys() & {"partial", "text"} for reply in replies)
        assert texts(replies) == texts(replies[-1:]) == [HEARD]
        assert close_frame(socket).code == 1000


def test_reset_gives_alternatives_and_keeps_the_socket_and_its_config(server):
    with vosk(server) as socket:
        socket.send(json.dumps({"config": {"sample_rate": 16000, "max_alternatives": 2}}))
        result = json.loads(stream(socket, [*pieces(QUESTION, 16000, 8001, 0), b"", '{"reset":1}'])[-1])
        assert result["alternatives"][0]["text"] == HEARD and len(result["alternatives"]) <= 2
        socket.send(json.dumps({"config": {"max_alternatives": 0}}))
        assert json.loads(stream(socket, [EOF])[0]) == {"alternatives": [{"text": "", "confidence": 1.0}]}


@pytest.mark.parametrize(
    ("frame", "code", "cure"),
    [
        ("hello", 1008, '"eof"'),
        ("[" * 5000, 1008, '"eof"'),
        ('{"config": {"sample_rate": NaN}}', 1008, "8000"),
        ('{"config": {"sample_rate": [8000]}}', 1008, "8000"),
        ('{"config": {"max_alternatives": "many"}}', 1008, "whole number"),
        (bytes(2**20 + 1), 1009, ""),
    ],
    ids=range(6),
)
def test_a_bad_frame_closes_the_socket_with_its_cure(server, frame, code, cure):
    with vosk(server) as socket, pytest.raises(ConnectionClosed) as closed:
        stream(socket, [frame])
    # A server that closes on a frame it has not read may reset the connection instead.
    if code != 1009 or closed.value.rcvd:
        assert closed.value.rcvd.code == code and cure in closed.value.rcvd.reason


def test_another_sites_page_may_not_call(server):
    with pytest.raises(InvalidStatus, match="403"), vosk(server, origin="https://example.org"):
        pass
