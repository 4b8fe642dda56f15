"""Registering with Kamailio, which stands in for a PBX."""

import pytest

from tests.daemons import kamailio
from tests.serving import free_port, serving
from tests.transports.sip.phone import Phone, wait_for
from tests.transports.starting import with_transports
from voiceapp.errors import InputError, VoiceAppError

pytest.importorskip("baresip", reason="Install voiceapp[sip].")

PASSWORD = "open; sesame"
MODULES = "tm", "sl", "rr", "pv", "textops", "siputils", "usrloc", "registrar", "auth"
ROUTES = """
request_route {
    if (is_method("OPTIONS")) { sl_send_reply("200", "OK"); exit; }
    if (is_method("REGISTER")) {
        if (!pv_www_authenticate("pbx", "PASSWORD", "0")) { www_challenge("pbx", "1"); exit; }
        save("location");
        exit;
    }
    if (!has_totag()) {
        if (!lookup("location")) { sl_send_reply("404", "Not Registered"); exit; }
        record_route();
    } else if (!loose_route()) {
        exit;
    }
    t_relay();
}
""".replace("PASSWORD", PASSWORD)


@pytest.fixture(scope="module")
def pbx(tmp_path_factory):
    port = free_port()
    head = [f"listen=udp:127.0.0.1:{port}", "children=1", "disable_tcp=yes", "auto_aliases=no"]
    config = "\n".join([*head, *(f'loadmodule "{name}.so"' for name in MODULES), ROUTES])
    with kamailio(tmp_path_factory.mktemp("pbx"), config, port):
        yield port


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


def test_wrong_password_is_explained(pbx, monkeypatch):
    monkeypatch.setenv("VOICEAPP_SIP_PASSWORD", "wrong")
    with pytest.raises(VoiceAppError, match=r"refused to register .*401.*VOICEAPP_SIP_PASSWORD"):
        with_transports(sip_register=f"sip:201@127.0.0.1:{pbx}")


@pytest.mark.parametrize("uri", ["127.0.0.1", "sip:127.0.0.1", "sip:200:secret@127.0.0.1"])
def test_malformed_address_is_explained_without_quoting_it(uri):
    with pytest.raises(InputError, match="sip:user@host") as error:
        with_transports(sip_register=uri)
    assert "secret" not in str(error.value)
