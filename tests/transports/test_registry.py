"""A new transport is one module and one entry in the registry."""

import asyncio
import runpy
import subprocess
import sys
from types import SimpleNamespace

import pytest
import typer
from typer.testing import CliRunner

from tests.serving import free_port
from tests.transports.starting import with_transports
from voiceapp.cli import serve
from voiceapp.errors import VoiceAppError
from voiceapp.server.options import ServerOptions
from voiceapp.transports import registry
from voiceapp.transports.recent import RecentCalls
from voiceapp.transports.registry import Flag, Transport


@pytest.fixture
def started(monkeypatch):
    """Register a transport that greets each peer. Return the ports that it has opened."""

    async def greet(reader, writer):
        writer.write(b"hello")
        await reader.read()

    async def start(server, greeter_port):
        ports.append(await server.listen_tcp(greeter_port, greet))

    ports, entry = [], Transport("greeter", Flag("greeter_port", "Greet peers."))
    monkeypatch.setitem(sys.modules, "voiceapp.transports.greeter", SimpleNamespace(start=start))
    monkeypatch.setattr(registry, "TRANSPORTS", (*registry.TRANSPORTS, entry))
    return ports


async def greeting(port):
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    try:
        return await reader.read(5)
    finally:
        writer.close()


def test_its_flag_becomes_an_option_of_serve(started):
    app = typer.Typer()
    app.command()(runpy.run_path(serve.__file__)["serve"])
    assert "Greet peers." in CliRunner().invoke(app, ["--help"]).output
    assert "65535" in CliRunner().invoke(app, ["--greeter-port=70000"]).output


def test_it_listens_only_with_its_flag_and_until_the_server_stops(started):
    with_transports()
    assert started == []
    assert with_transports(lambda _: greeting(started[0]), greeter_port=0) == b"hello"
    with pytest.raises(ConnectionRefusedError):
        asyncio.run(greeting(started[0]))


def test_a_peer_outside_the_list_never_reaches_it(started, caplog):
    options = ServerOptions(allowed_peers=("127.0.0.2",))
    assert with_transports(lambda _: greeting(started[0]), options, greeter_port=0) == b""
    assert "peer_refused" in caplog.messages


def test_its_port_in_use_is_explained(started):
    port = free_port()
    with pytest.raises(VoiceAppError, match=f"port {port}: .*Choose another port"):
        with_transports(audiosocket=port, greeter_port=port)


def test_the_command_line_starts_without_the_transports_libraries():
    code = "import sys, voiceapp.cli; print({'aiohttp', 'baresip', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_only_the_latest_calls_are_remembered():
    recent = RecentCalls(2)
    for call_id in "abc":
        recent[call_id] = call_id.upper()
    assert recent == {"b": "B", "c": "C"}
