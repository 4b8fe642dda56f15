"""Access, metrics, admin routes, limits and shutting down, on the real server."""

import json
import math
import urllib.error
import urllib.request
from contextlib import contextmanager
from socket import create_connection

import pytest
from websockets.sync.client import connect

from tests.commands import voiceapp
from tests.serving import serving
from voiceapp.calllog.reports import calls

TOKEN = "s3cret"
START = {"type": "start", "version": 1, "push_to_talk": True, "greet": False, "speak": False}
SLANG = "#ABNF 1.0 UTF-8;\nlanguage en-US;\nroot $slang;\npublic $slang = the tip {%s};\n"


@pytest.fixture(scope="module")
def server(sample_index):
    tokens = {"VOICEAPP_TOKEN": TOKEN, "VOICEAPP_CALLER_TOKEN": "guest"}
    with serving(sample_index, "--profile=light", "--max-calls=2", env=tokens) as server:
        yield server


def request(server, method, path, body=None, token=TOKEN, **headers):
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"} | headers
    data = body if isinstance(body, str) else json.dumps(body)
    sent = urllib.request.Request(server.url + path, data.encode(), headers, method=method)
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(sent) as reply:
            return reply.status, json.load(reply)
    except urllib.error.HTTPError as error:
        return error.code, json.load(error)


def first_title(server, text):
    return request(server, "POST", "/query", {"text": text})[1]["results"][0]["title"]


@contextmanager
def open_call(server):
    with connect(f"{server.ws_url}/ws?token={TOKEN}", proxy=None) as socket:
        socket.send(json.dumps(START))
        yield socket


def next_turn(socket):
    while (message := json.loads(socket.recv(60)))["type"] != "turn":
        pass
    return message["turn"]


def ask(socket, text):
    socket.send(json.dumps({"type": "text", "text": text}))
    return next_turn(socket)


def test_opening_up_needs_a_token_or_public():
    assert "VOICEAPP_TOKEN" in voiceapp("serve", "--host", "0.0.0.0", status=2).stderr


@pytest.mark.parametrize("path", ["/admin/grammars", "/admin/calls", "/metrics"])
def test_the_operators_routes_need_the_token(server, path):
    assert request(server, "GET", path, token="guest")[0] == 401


@pytest.mark.parametrize(("token", "status"), [("guest", 200), ("guess", 401)])
def test_a_caller_needs_a_token(server, token, status):
    assert request(server, "POST", "/query", {"text": "hello"}, token=token)[0] == status


def test_another_sites_page_is_refused(server):
    assert request(server, "POST", "/query", {"text": "hi"}, Origin="http://other.example")[0] == 403


def test_a_port_in_use_is_a_plain_message(server, sample_index):
    arguments = (sample_index, "--profile=light", "--port", str(server.ports["http"]))
    assert "Choose another port" in voiceapp("serve", *arguments, status=1).stderr


def test_metrics_time_each_stage_and_logs_leave_out_what_was_said(server):
    assert first_title(server, "how much is a dog license") == "Dog licenses"
    metrics = server.get("/metrics")
    for stage in ("recognition", "search", "synthesis"):
        assert f'voiceapp_stage_seconds_count{{stage="{stage}"}}' in metrics
    assert server.events("turn")[-1]["document"] == "permits/dog-licenses.md"
    assert "how much" not in server.log


def test_grammars_are_added_replaced_selected_and_removed_while_serving(server):
    assert request(server, "PUT", "/admin/grammars/slang", SLANG % "hazardous waste")[1]["selected"] == [
        "slang"
    ]
    assert first_title(server, "the tip") == "Hazardous waste"
    request(server, "PUT", "/admin/grammars/slang", SLANG % "potholes")
    status, refusal = request(server, "PUT", "/admin/grammars/slang", SLANG.replace(";\n", "", 2))
    assert (status, refusal["error"][:8]) == (400, "slang:1:")
    assert first_title(server, "the tip") == "Potholes"
    request(server, "PUT", "/admin/selection", [])
    assert first_title(server, "the tip") != "Potholes"
    assert request(server, "DELETE", "/admin/grammars/slang")[1]["names"] == []


def test_a_selection_in_an_unknown_charset_is_refused(server):
    headers = {"Content-Type": "application/json; charset=utf-9"}
    assert request(server, "PUT", "/admin/selection", [], **headers)[0] == 400


def test_a_grammar_for_one_call_reaches_no_other(server):
    server.wait_until(lambda: not server.active_calls)
    with open_call(server) as socket:
        server.wait_until(lambda: server.active_calls)
        (call,) = request(server, "GET", "/admin/calls")[1]["calls"]
        request(server, "PUT", f"/admin/grammars/own?call={call['id']}", SLANG % "potholes")
        request(server, "PUT", f"/admin/selection?call={call['id']}", ["own"])
        assert "Potholes" in json.dumps(ask(socket, "the tip")["phrases"]).title()
        assert first_title(server, "the tip") != "Potholes"


def test_limits_end_calls_and_sigterm_lets_one_finish(sample_index, tmp_path):
    (tmp_path / "settings.toml").write_text("[limits]\nidle_s = 10")
    with serving(sample_index, "--profile=light", "--settings", tmp_path / "settings.toml") as server:
        with open_call(server) as socket:
            ask(socket, "potholes")
            server.process.terminate()
            server.wait_until(lambda: server.events("closing"))
            assert request(server, "GET", "/healthz")[0] == 503
            assert request(server, "POST", "/query", {"text": "potholes"})[0] == 503
            assert ask(socket, "how much is a dog license")["status"] == "answer"
            assert "haven't heard from you" in next_turn(socket)["say"]
        assert server.process.wait(60) == 0


def test_a_second_signal_ends_the_calls_under_way_and_the_log_has_their_ends(sample_index, tmp_path):
    log = tmp_path / "calls.db"
    with (
        serving(sample_index, "--profile=light", "--call-log", log, listeners=("audiosocket",)) as server,
        open_call(server) as socket,
        create_connection(("127.0.0.1", server.ports["audiosocket"])) as phone,
    ):
        phone.sendall(b"\x01\x00\x10" + bytes(16))
        ask(socket, "potholes")
        server.wait_until(lambda: len(calls(log, 0, math.inf)["calls"]) == 2)
        server.process.terminate()
        server.wait_until(lambda: server.events("closing"))
        server.process.terminate()
        assert server.process.wait(60) == 0
    assert [call["reason"] for call in calls(log, 0, math.inf)["calls"]] == ["hung_up"] * 2
