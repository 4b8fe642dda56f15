"""Registering with Kamailio, which stands in for a PBX."""

import asyncio
from pathlib import Path

import pytest

from tests.daemons import kamailio
from tests.serving import free_port, serving
from tests.sounds import speech
from tests.transports.sip.phone import Phone, wait_for
from tests.transports.starting import with_transports
from voiceapp.errors import InputError, VoiceAppError

pytest.importorskip("baresip", reason="Install voiceapp[sip].")

PASSWORD = "open; sesame"
MODULES = "tls", "tm", "sl", "rr", "pv", "textops", "siputils", "usrloc", "registrar", "auth", "nathelper"
ROUTES = """
request_route {
    if (is_method("OPTIONS")) { sl_send_reply("200", "OK"); exit; }
    if (is_method("REGISTER")) {
        if (!pv_www_authenticate("pbx", "PASSWORD", "0")) { www_challenge("pbx", "1"); exit; }
        if ($fd == "pbx.invalid" && $au != "id-77") { sl_send_reply("403", "Wrong Id"); exit; }
        if (proto != UDP) { fix_nated_register(); }
        save("location");
        exit;
    }
    if (!has_totag()) {
        if (!lookup("location")) { sl_send_reply("404", "Not Registered"); exit; }
        record_route();
    } else if (!loose_route()) {
        exit;
    }
    if (has_totag()) { handle_ruri_alias(); }
    t_on_reply("ALIAS");
    t_relay();
}
onreply_route[ALIAS] {
    if (proto != UDP) { set_contact_alias(); }
}
""".replace("PASSWORD", PASSWORD)


@pytest.fixture(scope="module")
def pbx_ports(tmp_path_factory, certificate):
    if not any(Path("/usr/lib").glob("*/kamailio/modules/tls.so")):
        pytest.skip("Install kamailio-tls-modules.")
    ports = {transport: free_port() for transport in ("udp", "tcp", "tls")}
    lines = [
        *(f"listen={transport}:127.0.0.1:{port}" for transport, port in ports.items()),
        *("children=1", "enable_tls=yes", "auto_aliases=no"),
        *(f'loadmodule "{name}.so"' for name in MODULES),
        *(f'modparam("tls", "{name}", "{certificate}")' for name in ("certificate", "private_key")),
        'modparam("tls", "tls_method", "TLSv1.2+")',
        'modparam("nathelper|registrar", "received_avp", "$avp(received)")',
    ]
    with kamailio(tmp_path_factory.mktemp("pbx"), "\n".join([*lines, ROUTES]), ports["udp"]):
        yield ports


@pytest.fixture
def pbx(pbx_ports):
    return pbx_ports["udp"]


async def greet(channel, _):
    await channel.play(await asyncio.to_thread(speech, "Hello there."))


def on_thread(visit):
    return lambda _: asyncio.to_thread(visit)


def test_extension_rings_while_the_server_runs_and_not_after(pbx, sample_index):
    options = "--profile=light", f"--sip-register=sip:200@127.0.0.1:{pbx}"
    with (
        serving(sample_index, *options, env={"VOICEAPP_SIP_PASSWORD": PASSWORD}) as server,
        Phone(pbx, user="200") as phone,
    ):
        assert phone.invite() == 200
        wait_for(lambda: phone.spoken_frames > 10)
        assert PASSWORD not in server.log
    with Phone(pbx, user="200") as phone:
        assert phone.invite() == 404


@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
def test_trunk_with_an_id_and_a_proxy_rings(pbx_ports, certificate, monkeypatch, transport):
    def call():
        with Phone(pbx_ports["udp"], user=transport) as phone:
            assert phone.invite("sendrecv", "Supported: 100rel") == 200
            wait_for(lambda: phone.spoken_frames > 5)

    monkeypatch.setenv("VOICEAPP_SIP_PASSWORD", PASSWORD)
    with_transports(
        on_thread(call),
        answer=greet,
        sip_register=f"sip:{transport}@pbx.invalid",
        sip_auth_id="id-77",
        sip_proxy=f"127.0.0.1:{pbx_ports[transport]}",
        sip_transport=transport,
        sip_ca=str(certificate) if transport == "tls" else None,
    )


def test_pbx_with_an_unknown_certificate_is_refused(pbx_ports, other_certificate, monkeypatch):
    monkeypatch.setenv("VOICEAPP_SIP_PASSWORD", PASSWORD)
    with pytest.raises(VoiceAppError, match=r"Cannot register.*--sip-ca"):
        with_transports(
            sip_register=f"sip:202@127.0.0.1:{pbx_ports['tls']}",
            sip_transport="tls",
            sip_ca=str(other_certificate),
        )


def test_required_srtp_never_speaks_in_the_clear(caplog):
    def call():
        with Phone(port) as plain, Phone(port) as odd, Phone(port) as good:
            odd.cipher, good.cipher = "F8_128_HMAC_SHA1_80", "AES_CM_128_HMAC_SHA1_80"
            assert (plain.invite(), odd.invite(), good.invite()) == (488, 200, 200)
            odd.expect("BYE")
            wait_for(lambda: len(good.heard) > 20)
            assert odd.spoken_frames == 0
            assert {len(packet) for packet in good.heard} == {12 + 160 + 10}  # With the tag.

    port = free_port()
    with_transports(on_thread(call), answer=greet, sip=port, sip_srtp="required")
    assert caplog.messages.count("srtp_failed") == 1


def test_wrong_password_is_explained(pbx, monkeypatch):
    monkeypatch.setenv("VOICEAPP_SIP_PASSWORD", "wrong")
    with pytest.raises(VoiceAppError, match=r"refused to register .*401.*VOICEAPP_SIP_PASSWORD"):
        with_transports(sip_register=f"sip:201@127.0.0.1:{pbx}")


@pytest.mark.parametrize("uri", ["127.0.0.1", "sip:127.0.0.1", "sip:200:secret@127.0.0.1"])
def test_malformed_address_is_explained_without_quoting_it(uri):
    with pytest.raises(InputError, match="sip:user@host") as error:
        with_transports(sip_register=uri)
    assert "secret" not in str(error.value)
