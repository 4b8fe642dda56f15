"""Transfers that fail, and servers that stop, on Twilio and Asterisk."""

import asyncio
from types import SimpleNamespace

import pytest
from aiohttp import web

from tests.call.lines import SilentVoice, transcribing
from tests.dialplan import Dialplan
from tests.phones import AUTH_TOKEN, PUBLIC_URL, Twilio, post, until
from tests.serving import free_port, serving
from tests.transports.starting import with_transports
from voiceapp.call.config import Config
from voiceapp.call.speaker import Speaker
from voiceapp.call.switchboard import Observer, Switchboard
from voiceapp.call.targets import Target
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.states import Farewell
from voiceapp.errors import InputError
from voiceapp.server.access import CallerAccess
from voiceapp.server.options import ServerOptions
from voiceapp.transports.context import ServerContext
from voiceapp.transports.registry import start_transports

PROMPTS, NUMBER = Prompts(), "+15555550100"
OPTIONS = ServerOptions(public=True, public_url=PUBLIC_URL)
APOLOGISED = [PROMPTS.greeting, PROMPTS.transfer, PROMPTS.transfer_failed, PROMPTS.transfer]


class Said(Observer, list):
    def exchanged(self, line, exchange):
        self.append(exchange.turn.say)


@pytest.fixture
def on_server(agent, monkeypatch):
    """Run `visit(server)` against the real transports and dialog, with a voice that takes no time."""
    monkeypatch.setenv("TWILIO_AUTH_TOKEN", AUTH_TOKEN)

    async def run(visit, operator):
        board = Switchboard(transcribing(agent, operator=operator), Speaker(SilentVoice()))
        app, said = web.Application(), Said()
        board.observers.append(said)
        context = ServerContext(board, CallerAccess(OPTIONS), app.router, "127.0.0.1", PUBLIC_URL)
        ports = {"audiosocket": free_port()}
        async with context.resources, asyncio.timeout(60):
            await start_transports(context, ports)
            ports["http"] = await context.listen_http(0, app)
            url, ws_url = (f"{scheme}://127.0.0.1:{ports['http']}" for scheme in ("http", "ws"))
            stop = context.resources.aclose
            return await visit(
                SimpleNamespace(url=url, ws_url=ws_url, ports=ports, said=said, board=board, stop=stop)
            )

    return lambda visit, operator="+1 (555) 555-0100": asyncio.run(run(visit, operator))


async def press_zero(phone):
    await until(lambda: phone.heard)
    await phone.press("0")


async def transferred(phone):
    async with phone:
        await press_zero(phone)
        await until(lambda: phone.ended)
    return await phone.after()


@pytest.mark.parametrize(
    ("operator", "dial_string"),
    [
        ("+1 (555) 555-0100", "Local/+15555550100@from-internal"),
        ("sip:desk@pbx;x=1?a=b&c=d", "PJSIP/trunk/sip:desk@pbx;x=1"),
        (Target.of({"default": NUMBER, "asterisk": "PJSIP/100"}), "PJSIP/100"),
    ],
)
def test_the_dialplan_dials_what_asterisk_understands(on_server, operator, dial_string):
    assert on_server(lambda server: Dialplan(server, press_zero, "ANSWER").run(), operator) == [dial_string]


def test_asterisk_brings_the_caller_back_from_a_busy_operator(on_server):
    async def visit(server):
        async def act(phone):
            plan.outcome = "BUSY" if len(plan.phones) == 1 else "ANSWER"
            await press_zero(phone)

        plan = Dialplan(server, act)
        assert len(await plan.run()) == 2
        return server.said

    assert on_server(visit) == APOLOGISED


def test_the_dialplan_hangs_up_after_a_goodbye(on_server):
    async def visit(server):
        async def act(_):
            await until(lambda: server.said)
            next(iter(server.board.lines.values())).farewell = Farewell.IDLE

        return await Dialplan(server, act, VA_FALLBACK="PJSIP/9").run()

    assert on_server(visit) == []


def test_the_dialplan_falls_back_when_the_server_dies_or_is_down(on_server):
    async def visit(server):
        async def die(_):
            await until(lambda: server.said)
            await server.stop()

        died = await Dialplan(server, die, "ANSWER", VA_FALLBACK="PJSIP/9").run()
        return (
            died,
            await Dialplan(server, None).run(),
            await Dialplan(server, None, VA_FALLBACK="PJSIP/9").run(),
        )

    message = ["Playback", "Congestion"]
    assert on_server(visit) == (["PJSIP/9"], message, ["PJSIP/9", *message])


@pytest.mark.parametrize("outcome", ["busy", "no-answer"])
def test_twilio_brings_the_caller_back_from_an_operator_who_does_not_answer(on_server, outcome):
    async def visit(server):
        dial = await transferred(phone := Twilio(server))
        assert dial.findtext("Number") == NUMBER
        phone.twiml = await post(server.url, dial.get("action"), {"DialCallStatus": outcome})
        phone.ended = False
        dial = await transferred(phone)
        assert (await post(server.url, dial.get("action"), {"DialCallStatus": "completed"})).tag == "Hangup"
        server.board.closing = True
        assert (await post(server.url, dial.get("action"), {"DialCallStatus": outcome})).text == PROMPTS.busy
        return server.said

    assert on_server(visit) == APOLOGISED


def test_a_line_without_a_target_apologises(on_server):
    async def visit(server):
        async with Twilio(server) as phone:
            await press_zero(phone)
            await until(lambda: PROMPTS.transfer_failed in server.said)

    on_server(visit, Target.of({"default": "100", "twilio": ""}))


def test_a_twilio_stream_that_breaks_is_explained_to_the_caller_and_in_the_log(on_server, caplog):
    async def visit(server):
        async with Twilio(server) as phone:
            await until(lambda: server.said)
        await until(lambda: not server.board.lines)
        return await phone.after()

    say = on_server(visit)
    assert (say.tag, say.text) == ("Say", PROMPTS.fault_transfer)
    assert "stream_lost" in caplog.messages


@pytest.mark.parametrize(
    ("operator", "flags", "message"),
    [
        ("PJSIP/100", {}, "Twilio cannot transfer"),
        (Target.of({"twilio": NUMBER, "asterisk": "front desk"}), {"audiosocket": 0}, "Asterisk cannot"),
        (Target.of({"twilio": NUMBER, "sip": "PJSIP/100"}), {"sip": 0}, "SIP cannot"),
        ("", {"twilio_caller_id": "555-0100"}, "country code"),
    ],
)
def test_what_cannot_work_is_refused_at_the_start(monkeypatch, operator, flags, message):
    monkeypatch.setenv("TWILIO_AUTH_TOKEN", AUTH_TOKEN)
    with pytest.raises(InputError, match=message):
        with_transports(None, OPTIONS, Config(operator=operator), **flags)


def test_a_line_that_is_off_refuses_nothing(monkeypatch):
    monkeypatch.delenv("TWILIO_AUTH_TOKEN", raising=False)
    assert with_transports(None, OPTIONS, Config(operator="PJSIP/100"), audiosocket=0) is None


def test_a_draining_server_waits_for_twilio_to_ask_about_a_transfer(sample_index, tmp_path):
    async def call():
        async with Twilio(server) as phone:
            await until(lambda: server.active_calls)
            server.process.terminate()
            await until(lambda: server.events("closing"))
            await phone.press("0")
            await until(lambda: phone.ended)
        await asyncio.sleep(1.5)  # Twilio is in no hurry.
        return await phone.after()

    (settings := tmp_path / "settings.toml").write_text(f'operator = "{NUMBER}"')
    options = [
        "--public",
        f"--public-url={PUBLIC_URL}",
        f"--settings={settings}",
        "--twilio-caller-id=+15555550199",
    ]
    with serving(sample_index, *options, env={"TWILIO_AUTH_TOKEN": AUTH_TOKEN}) as server:
        dial = asyncio.run(call())
        assert (dial.get("callerId"), dial.findtext("Number")) == ("+15555550199", NUMBER)
        assert server.process.wait(60) == 0
