"""SIP calls to one real server, which has two lines and allows only 127.0.0.1."""

import runpy
import socket
import subprocess
import sys
import time
from importlib.util import find_spec

import numpy as np
import pytest

from tests.commands import voiceapp
from tests.daemons import program, softphone
from tests.serving import serving
from tests.sounds import join, silence, speech
from tests.transports.sip.phone import PCMA, PCMU, Phone, wait_for
from tests.transports.starting import with_transports
from voiceapp.audio.files import write_wav
from voiceapp.audio.pcm import Audio, Pcm16Decoder
from voiceapp.errors import VoiceAppError

pytest.importorskip("baresip", reason="Install voiceapp[sip].")

OPERATOR = "sip:desk@127.0.0.1"
SETTINGS = f"""
greeting = "Hello there."
operator = {{ default = "+15555550100", sip = "desk" }}
prompts.transfer = "One moment."
limits.max_calls = 2
limits.no_input_s = 4
"""


@pytest.fixture(scope="module")
def shared_server(sample_index, tmp_path_factory):
    settings = tmp_path_factory.mktemp("sip") / "settings.toml"
    settings.write_text(SETTINGS)
    options = "--profile=light", "--allow-peer=127.0.0.1", f"--settings={settings}"
    with serving(sample_index, *options, listeners=("sip",)) as server:
        yield server


@pytest.fixture
def server(shared_server):
    yield shared_server
    shared_server.wait_until(lambda: shared_server.active_calls == 0)


@pytest.fixture
def phone(server):
    with Phone(server.ports["sip"]) as phone:
        assert phone.invite() == 200
        yield phone


def latest(server, event):
    """The log's entries for the latest call."""
    call = server.events("call_started")[-1]["call"]
    return [entry for entry in server.events(event) if entry["call"] == call]


def pressed(server):
    return [turn["status"] for turn in latest(server, "turn") if turn["status"] != "no_speech"]


def test_softphone_asks_a_question_and_hears_the_answer(server, sample_index, tmp_path):
    question = join(silence(2), speech("What hours is the main library open?"))
    with softphone(tmp_path, f"sip:anyone@127.0.0.1:{server.ports['sip']}", question):
        (answer,) = wait_for(lambda: [turn for turn in server.events("turn") if "document" in turn])
        assert "library-hours" in answer["document"]
        (recording,) = tmp_path.glob("dump-*-dec.wav")
        start = recording.stat().st_size // 2 * 2 - 8000
        wait_for(lambda: recording.stat().st_size > start + 5 * 16000)
        heard = Audio(Pcm16Decoder().feed(recording.read_bytes()[start:]), 8000)
    assert np.abs(heard.samples).max() > 0.1
    write_wav(tmp_path / "heard.wav", heard)
    (turn,) = voiceapp("replay", sample_index, tmp_path / "heard.wav", "--json", "--profile=light").turns
    assert "library is open" in turn["nbest"][0]["text"].lower()
    # It was killed, so no BYE comes: the fixture sees that the line is freed all the same.


@pytest.mark.parametrize("codec", [PCMU, PCMA])
def test_greeting_comes_in_20_ms_frames_of_the_callers_codec(server, codec):
    with Phone(server.ports["sip"], codec=codec) as phone:
        assert phone.invite() == 200
        wait_for(lambda: phone.spoken_frames > 10)
    assert {(packet[1] & 0x7F, len(packet) - 12) for packet in phone.heard} == {(codec, 160)}


def test_one_press_is_one_digit_however_long_and_two_are_two(server, phone):
    phone.press("*", frames=90, lost=range(20, 70))
    phone.press("*")
    phone.press("0")
    phone.expect("REFER")
    assert len(pressed(server)) == 3


def test_silence_on_hold_is_no_failure_and_the_call_resumes(server, phone):
    wait_for(lambda: phone.spoken_frames)
    assert phone.invite("sendonly") == 200
    assert "a=recvonly" in phone.received[-1].text
    time.sleep(6)  # The greeting, and then more than no_input_s.
    assert latest(server, "turn") == []
    assert phone.invite("sendrecv") == 200
    before = phone.spoken_frames
    phone.press("9")
    wait_for(lambda: phone.spoken_frames > before + 20)
    assert pressed(server) == ["clarify"]


def test_zero_transfers_with_refer(server, phone):
    phone.press("0")
    assert OPERATOR in phone.expect("REFER")["Refer-To"]
    phone.report_transfer("200 OK")
    phone.expect("BYE")
    assert wait_for(lambda: latest(server, "call_ended"))[0]["reason"] == "transfer"


@pytest.mark.parametrize("refer_refused", [True, False])
def test_caller_is_told_of_a_failed_transfer_and_stays_on(server, phone, refer_refused):
    phone.refer_status = "403 Forbidden" if refer_refused else "202 Accepted"
    phone.press("0")
    phone.expect("REFER")
    before = phone.spoken_frames
    if not refer_refused:
        phone.report_transfer("486 Busy Here")
    wait_for(lambda: phone.spoken_frames > before + 20)
    assert ("403" if refer_refused else "486") in server.events("transfer_failed")[-1]["cause"]
    assert server.active_calls == 1


def test_callers_refer_is_refused(server, phone):
    with socket.socket(type=socket.SOCK_DGRAM) as target:
        target.bind(("127.0.0.1", 0))
        phone.request("REFER", f"Refer-To: <sip:other@127.0.0.1:{target.getsockname()[1]}>")
        phone.expect("NOTIFY", "SIP/2.0 603")
        with pytest.raises(BlockingIOError):
            target.recv(1, socket.MSG_DONTWAIT)


def test_third_caller_gets_busy_and_the_others_go_on(server, phone):
    with Phone(server.ports["sip"]) as second, Phone(server.ports["sip"]) as third:
        assert (second.invite(), third.invite()) == (200, 486)
        for each in (phone, second):
            each.press("9")
            wait_for(lambda each=each: each.spoken_frames > 50)
            assert not any("a=sendonly" in message.text for message in each.received)
    assert 'voiceapp_calls_total{channel="sip",reason="busy"} 1.0' in server.get("/metrics")


def test_peer_outside_the_list_is_refused_whatever_its_headers_say(server):
    with Phone(server.ports["sip"], address="127.0.0.2", claims="127.0.0.1") as stranger:
        assert stranger.invite() == 486
    assert server.events("peer_refused")[-1]["peer"] == "127.0.0.2"


def test_junk_and_instant_hang_ups_leave_the_line_free(server):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for junk in (b"", b"\xff" * 9000, b"INVITE sip:a@127.0.0.1 SIP/2.0\r\nCall-ID: x\r\n\r\n"):
            sender.sendto(junk, ("127.0.0.1", server.ports["sip"]))
    for _ in range(4):
        with Phone(server.ports["sip"]) as phone:
            assert phone.invite() == 200
        assert wait_for(lambda: latest(server, "call_ended"))[0]["reason"] == "hung_up"


def test_every_socket_of_a_call_is_on_loopback(server, phone):
    wait_for(lambda: phone.spoken_frames)
    listing = subprocess.check_output([program("ss", "iproute2"), "-Hlntup"], text=True).splitlines()
    bound = [line.split()[4] for line in listing if f"pid={server.process.pid}," in line]
    assert len(bound) >= 4  # HTTP, SIP, RTP and RTCP.
    assert [each for each in bound if not each.startswith("127.0.0.1:") and "%lo:" not in each] == []


def test_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "baresip", None)
    with pytest.raises(VoiceAppError, match=r"pip install 'voiceapp\[sip\]'"):
        runpy.run_path(find_spec("voiceapp.transports.sip.listener").origin)


def test_port_in_use_is_named(server):
    port = server.ports["sip"]
    with pytest.raises(VoiceAppError, match=f"SIP on 127.0.0.1 port {port}: Address already in use"):
        with_transports(sip=port)
