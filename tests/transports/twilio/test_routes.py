"""Twilio's routes, as far as they need no call."""

import os
from unittest.mock import patch

import aiohttp
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twilio.request_validator import RequestValidator

from tests.phones import AUTH_TOKEN, PUBLIC_URL, post, signature
from tests.transports.starting import with_transports
from voiceapp.server.options import ServerOptions
from voiceapp.transports.twilio.auth import Tickets, is_signed
from voiceapp.transports.twilio.twiml import dial

VOICE, AFTER = f"{PUBLIC_URL}/twilio/voice", f"{PUBLIC_URL}/twilio/call/CA1/after"
FIELDS = {"CallSid": "CA1", "From": "+1 555", "City": "Zürich ", "Zip": ""}


def on_worker(visit, token=AUTH_TOKEN):
    with patch.dict(os.environ, TWILIO_AUTH_TOKEN=token):
        return with_transports(visit, ServerOptions(public=True, public_url=PUBLIC_URL))


@given(st.dictionaries(st.text(), st.text()))
def test_signatures_agree_with_twilios_library(fields):
    signed = RequestValidator("secret").compute_signature(f"{VOICE}?a=1", fields)
    assert is_signed("secret", signed, f"{VOICE}?a=1", fields.items())
    assert not is_signed("other", signed, f"{VOICE}?a=1", fields.items())
    assert not is_signed("secret", signed, f"{VOICE}?a=2", fields.items())


@pytest.mark.parametrize(
    ("signed", "configured"),
    [("https://h/v", "https://h:8443/v"), ("https://h:443/v", "https://h/v"), ("wss://h/s/", "wss://h/s")],
)
def test_twilios_other_spellings_of_a_url_pass(signed, configured):
    assert is_signed(AUTH_TOKEN, signature(signed)["X-Twilio-Signature"], configured)


def test_the_webhook_connects_a_stream():
    connect = on_worker(lambda base: post(base, VOICE, FIELDS))
    assert (connect.tag, connect.get("action")) == ("Connect", AFTER)
    assert connect[0].get("url") == "wss://voice.example.com/twilio/call/CA1/stream"


@pytest.mark.parametrize("url", [VOICE, AFTER])
def test_unsigned_and_altered_requests_are_refused(url):
    for headers in ({}, {"X-Twilio-Signature": "é"}, signature(url, FIELDS | {"From": "+2"})):
        assert on_worker(lambda base, headers=headers: post(base, url, FIELDS, headers))[0] == 403


def test_an_oversized_request_is_refused():
    assert on_worker(lambda base: post(base, VOICE, FIELDS | {"More": "x" * 70_000}))[0] == 413


def test_an_upgrade_signed_for_another_call_is_refused():
    async def upgrade(base):
        headers = signature("wss://voice.example.com/twilio/call/CA2/stream")
        async with aiohttp.ClientSession() as http:
            await http.ws_connect(f"{base}/twilio/call/CA1/stream", headers=headers)

    with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
        on_worker(upgrade)


def test_without_a_token_the_routes_say_how_to_turn_them_on():
    status, text = on_worker(lambda base: post(base, VOICE, FIELDS), token="")
    assert status == 403 and "Twilio routes are off" in text


def test_a_worker_that_did_not_take_the_call_has_twilio_ask_again_but_not_for_ever():
    async def follow(base):
        verbs = [await post(base, AFTER, FIELDS)]
        while verbs[-1].tag == "Redirect":
            verbs.append(await post(base, verbs[-1].text, FIELDS))
        return [verb.tag for verb in verbs]

    assert on_worker(follow) == ["Redirect"] * 8 + ["Say"]


def test_a_ticket_works_on_another_worker_once_for_its_own_call_and_for_a_minute():
    ticket, worker = Tickets("secret").issue("CA1", 1000), Tickets("secret")
    assert not worker.redeem(ticket, "CA2", 1001)
    assert not worker.redeem(ticket, "CA1", 1061)
    assert not worker.redeem(f"9{ticket}", "CA1", 1001)
    assert not worker.redeem("\ud800", "CA1", 1001)
    assert not Tickets("other").redeem(ticket, "CA1", 1001)
    assert [worker.redeem(ticket, "CA1", 1001) for _ in range(2)] == [True, False]


@pytest.mark.parametrize(
    ("headers", "cause"),
    [
        ({}, "no X-Twilio-Signature"),
        ({"X-Twilio-Signature": "x", "X-Forwarded-Host": "[:x"}, "TWILIO_AUTH_TOKEN"),
        ({"X-Twilio-Signature": "x", "X-Twilio-Webhooks-Signature-Settings": "1"}, "shared key"),
        (
            signature("https://old.example.com/twilio/voice", FIELDS) | {"Host": "old.example.com"},
            "Twilio called https://old.example.com",
        ),
    ],
)
def test_the_log_says_why_a_signature_failed(caplog, headers, cause):
    assert on_worker(lambda base: post(base, VOICE, FIELDS, headers))[0] == 403
    (entry,) = [each.fields for each in caplog.records if each.message == "signature_refused"]
    assert cause in entry["cause"] and entry["url"] == VOICE


def test_the_log_says_why_a_stream_never_connected(caplog):
    async def report(base):
        url = (await post(base, VOICE, FIELDS))[0].get("statusCallback")
        for event in ("stream-stopped", "stream-error"):
            await post(base, url, {"StreamEvent": event, "StreamError": "Handshake error"})

    on_worker(report)
    assert [(each.message, each.fields["cause"]) for each in caplog.records] == [
        ("stream_failed", "Handshake error")
    ]


@pytest.mark.parametrize(
    ("caller", "shown"),
    [("+15555550123", None), ("Anonymous", "+15555550111"), ("+266696687", "+15555550111")],
)
def test_a_withheld_number_is_replaced_by_the_one_that_was_called(caller, shown):
    assert dial("+15555550100", AFTER, "", {"From": caller, "To": "+15555550111"}).get("callerId") == shown
