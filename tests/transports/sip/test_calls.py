"""SIP calls to one real server, which has three lines and allows only 127.0.0.1."""

import runpy
import socket
import subprocess
import sys
import time
from functools import partial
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
SETTINGS = """
greeting = "Hello there."
operator = { default = "+15555550100", sip = "desk" }
prompts.transfer = "One moment."
prompts.silence = ["Hello?", "Hello?"]
prompts.silence_end = "Goodbye."
limits.max_calls = 3
limits.no_input_s = 4
"""


@pytest.fixture(scope="module")
def shared_server(sample_index, certificate, tmp_path_factory):
    settings = tmp_path_factory.mktemp("sip") / "settings.toml"
    settings.write_text(SETTINGS)
    options = "--profile=light", "--allow-peer=127.0.0.1", f"--settings={settings}"
    sip = "--sip=0", "--sip-transport=udp,tcp,tls", f"--sip-certificate={certificate}", "--sip-srtp=optional"
    with serving(sample_index, *options, *sip) as server:
        port = server.events("sip")[0]["port"]
        server.ports.update(sip=port, udp=port, tcp=port, tls=port + 1)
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


def test_softphone_asks_and_hears_the_answer_over_tls_and_srtp(server, sample_index, tmp_path):
    question = join(silence(2), speech("What hours is the main library open?"))
    uri = f"sip:anyone@127.0.0.1:{server.ports['tls']};transport=tls"
    with softphone(tmp_path, uri, question, srtp=True) as log:
        (answer,) = wait_for(lambda: [turn for turn in server.events("turn") if "document" in turn])
        assert "library-hours" in answer["document"]
        (recording,) = tmp_path.glob("dump-*-dec.wav")
        # The answer may have begun already, or be slow to. Two seconds ago, the caller was still asking.
        start = recording.stat().st_size // 2 * 2 - 2 * 16000

        def first_five_seconds():
            samples = Pcm16Decoder().feed(recording.read_bytes()[start:])
            loud = np.flatnonzero(np.abs(samples) > 0.1)
            answer = samples[max(loud[0] - 2000, 0) :] if loud.size else samples[:0]
            return len(answer) >= 40000 and Audio(answer[:40000], 8000)

        heard = wait_for(first_five_seconds)
    write_wav(tmp_path / "heard.wav", heard)
    (turn,) = voiceapp("replay", sample_index, tmp_path / "heard.wav", "--json", "--profile=light").turns
    assert "library is open" in turn["nbest"][0]["text"].lower()
    assert "SRTP is Enabled" in log.read_text(errors="replace")


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_softphone_hears_the_greeting_in_the_clear(server, tmp_path, transport):
    def loud(path):
        return np.abs(Pcm16Decoder().feed(path.read_bytes()[100:])).max(initial=0) > 0.1

    with softphone(
        tmp_path, f"sip:anyone@127.0.0.1:{server.ports[transport]};transport={transport}", silence(1)
    ):
        wait_for(lambda: any(map(loud, tmp_path.glob("dump-*-dec.wav"))))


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


def test_peers_that_send_nothing_are_not_dead_and_one_that_vanishes_frees_its_line(server):
    port, first = server.ports["sip"], len(server.events("call_started"))
    with Phone(port) as holding, Phone(port) as ringing, Phone(port) as quiet:
        for each in (holding, ringing):
            assert each.invite() == 200
            wait_for(lambda each=each: each.spoken_frames)
        holding.media_address = "0.0.0.0"
        assert holding.invite() == 200
        ringing.press("0")
        ringing.expect("REFER")
        assert quiet.invite() == 200
        wait_for(lambda: quiet.spoken_frames)
        holding.sends_audio = ringing.sends_audio = quiet.sends_audio = False
        time.sleep(11)  # Past the 10 s that RTP timeouts are often set to.
        assert server.active_calls == 3
        quiet.vanish()
        held = server.events("call_started")[first]["call"]
        assert [turn for turn in server.events("turn") if turn["call"] == held] == []
        holding.media_address = "127.0.0.1"
        assert holding.invite() == 200
        before = holding.spoken_frames, ringing.spoken_frames
        holding.press("9")
        ringing.report_transfer("486 Busy Here")
        wait_for(lambda: holding.spoken_frames > before[0] + 20 and ringing.spoken_frames > before[1] + 20)
    server.wait_until(lambda: server.active_calls == 0)


def test_bye_before_the_last_notify_is_a_transfer(server, phone):
    failures = server.events("transfer_failed")
    phone.press("0")
    phone.expect("REFER")
    phone.request("BYE")
    assert wait_for(lambda: latest(server, "call_ended"))[0]["reason"] == "transfer"
    assert server.events("transfer_failed") == failures


@pytest.mark.parametrize("header", ["Require", "Supported"])
def test_ringing_is_reliable_for_a_peer_with_100rel(server, header):
    with Phone(server.ports["sip"]) as phone:
        assert phone.invite("sendrecv", f"{header}: 100rel") == 200
        assert [m.status for m in phone.received if m.status and "PRACK" in m["CSeq"]] == [200]


def test_peer_may_refresh_the_session_but_not_require_the_timer(server):
    timer = "Supported: timer", "Session-Expires: 90"
    with Phone(server.ports["sip"]) as phone, Phone(server.ports["sip"]) as strict:
        assert phone.invite("sendrecv", *timer) == 200
        phone.expect("ACK")
        assert (phone.request("UPDATE", *timer).status, phone.invite("sendrecv", *timer)) == (200, 200)
        assert strict.invite("sendrecv", "Require: timer", *timer) == 420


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


def test_fourth_caller_gets_busy_and_the_others_go_on(server, phone):
    port = server.ports["sip"]
    with Phone(port) as second, Phone(port) as third, Phone(port) as fourth:
        assert (second.invite(), third.invite(), fourth.invite()) == (200, 200, 486)
        for each in (phone, second):
            each.press("9")
            wait_for(lambda each=each: each.spoken_frames > 50)
            assert not any("a=sendonly" in message.text for message in each.received)
    assert 'voiceapp_calls_total{channel="sip",reason="busy"} 1.0' in server.get("/metrics")


@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
def test_only_listed_peers_may_call_whatever_their_headers_say(server, certificate, transport):
    dial = partial(Phone, server.ports[transport], transport=transport, ca=certificate)
    refused = len(server.events("peer_refused"))
    with dial(address="127.0.0.2", claims="127.0.0.1") as stranger, dial() as listed:
        assert (stranger.invite(), listed.invite("sendrecv", "X-Padding: " + "a" * 3000)) == (486, 200)
        wait_for(lambda: listed.spoken_frames)
    assert [entry["peer"] for entry in server.events("peer_refused")[refused:]] == ["127.0.0.2"]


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
