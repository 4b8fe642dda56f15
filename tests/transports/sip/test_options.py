"""The SIP flags, and what an SDP says about hold."""

import socket

import pytest

from tests.transports.starting import with_transports
from voiceapp.errors import InputError, VoiceAppError
from voiceapp.transports.sip.holds import is_hold

pytest.importorskip("baresip", reason="Install voiceapp[sip].")

REGISTER = {"sip_register": "sip:200@127.0.0.1:1"}
TLS = {"sip": 0, "sip_transport": "tls"}


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        ({"sip_transport": "tcp"}, "need --sip PORT"),
        ({"sip": 0, "sip_transport": "udp,ws"}, "Use udp, tcp or tls"),
        ({"sip": 0, "sip_srtp": "yes"}, "optional or required"),
        ({"sip": 0, "sip_proxy": "127.0.0.1"}, "Add --sip-register"),
        ({"sip": 0, "sip_ca": "ca.pem"}, "Add --sip-transport tls"),
        (TLS, "add --sip-certificate"),
        (TLS | {"sip_certificate": "absent.pem"}, "absent.pem: No such file"),
        (TLS | {"sip_certificate": __file__}, "content is wrong.*PEM"),
        (REGISTER | TLS, "Give its name, or add --sip-ca"),
        (REGISTER | TLS | {"sip_ca": __file__}, "--sip-ca .*content is wrong"),
        (REGISTER | {"sip_proxy": "127.0.0.1;lr"}, "host or host:port"),
        (REGISTER | {"sip_auth_id": "a;b"}, "contains ';'"),
    ],
)
def test_flags_that_cannot_work_are_refused_with_a_cure(flags, cure):
    with pytest.raises(InputError, match=cure):
        with_transports(**flags)


def test_tls_port_in_use_is_named(certificate):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(VoiceAppError, match=f"port {port}: Address already in use"):
            with_transports(sip=port - 1, sip_transport="tls", sip_certificate=str(certificate))


@pytest.mark.parametrize(
    ("sdp", "held"),
    [
        ("c=IN IP4 0.0.0.0|m=audio 4000 RTP/AVP 0|a=sendrecv", True),
        ("c=IN IP4 0.0.0.0|m=audio 4000 RTP/AVP 0|c=IN IP4 10.0.0.1", False),
        ("c=IN IP4 10.0.0.1|a=inactive|m=audio 4000 RTP/AVP 0", True),
        ("c=IN IP4 10.0.0.1|a=sendonly|m=audio 4000 RTP/AVP 0|a=sendrecv", False),
        ("c=IN IP4 10.0.0.1|m=audio 4000 RTP/AVP 0|m=video 4002 RTP/AVP 96|a=inactive", False),
        ("c=IN IP4 10.0.0.1|m=audio 0 RTP/SAVP 0|a=inactive|m=audio 4000 RTP/AVP 0", False),
        ("", None),
    ],
)
def test_hold_is_read_from_the_audio_stream(sdp, held):
    assert is_hold(f"v=0|{sdp}|".replace("|", "\r\n")) is held
