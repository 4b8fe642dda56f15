"""Targets of transfers, from the settings file to what each network dials."""

import pytest

from voiceapp.call.config import read_config
from voiceapp.call.targets import NETWORKS, check_targets, dialled_on, refer_to
from voiceapp.errors import InputError


def settings(tmp_path, text):
    (tmp_path / "settings.toml").write_text(text)
    return read_config(tmp_path / "settings.toml")


@pytest.mark.parametrize("setting", ["operator", "[routes]\nbilling", "[emergency]\ntarget"])
def test_any_target_may_differ_by_network(tmp_path, setting):
    text = f'{setting} = {{ asterisk = "PJSIP/100", default = "+1 555 555 0100", sip = "" }}'
    (target,) = filter(None, settings(tmp_path, text).targets.values())
    assert target == "+1 555 555 0100"
    assert [dialled_on(network, target) for network in NETWORKS] == ["+15555550100", "PJSIP/100", ""]


@pytest.mark.parametrize(
    ("text", "message"), [('{ twillio = "1" }', "write twilio instead"), ("{ sip = 1 }", "sip must be text")]
)
def test_a_mistake_in_a_target_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        settings(tmp_path, f"operator = {text}")


@pytest.mark.parametrize(
    ("target", "peer", "address"),
    [
        ("(555) 555-0100", "sip:ann@10.0.0.5:5070;transport=udp", "sip:5555550100@10.0.0.5:5070"),
        ("tel:+44 (0)20 7946 0000", "sip:pbx.example.org", "sip:+442079460000@pbx.example.org"),
        ("desk", "sip:ann@[::1]", "sip:desk@[::1]"),
        ("100", "sip:anonymous@anonymous.invalid", "100"),
        ("sip:desk@pbx", "sip:ann@other", "sip:desk@pbx"),
    ],
)
def test_on_sip_a_number_is_one_at_the_callers_pbx(target, peer, address):
    assert refer_to(target, peer) == address


@pytest.mark.parametrize(
    ("target", "able"),
    [
        ("555-0100", NETWORKS),
        ("sip:desk@pbx", NETWORKS),
        ("911", NETWORKS),
        ("100", ("asterisk", "sip")),
        ("PJSIP/100&PJSIP/101", ("asterisk",)),
        ("the front desk", ()),
    ],
)
def test_a_network_refuses_what_it_cannot_dial(target, able):
    for network in NETWORKS:
        if network in able:
            check_targets(network, {"operator": target})
        else:
            with pytest.raises(InputError, match=f'for operator.*{network} = ""'):
                check_targets(network, {"operator": target})
