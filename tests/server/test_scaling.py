"""The files in deploy/, in front of two real workers that share one read-only index."""

import json
import shutil
import ssl
import subprocess
from contextlib import ExitStack, closing
from http.client import HTTPSConnection
from pathlib import Path
from socket import create_connection

import pytest
from websockets.sync.client import connect

from tests.daemons import kamailio, program, running
from tests.serving import free_port, serving
from tests.transports.sip.phone import Phone, wait_for

pytest.importorskip("baresip", reason="Install voiceapp[sip].")

DEPLOY = Path(__file__).parents[2] / "deploy"
TOKEN = "a-secret-token"


def deployed(name, substitutes):
    text = (DEPLOY / name).read_text()
    for shipped, local in substitutes.items():
        assert shipped in text
        text = text.replace(shipped, str(local))
    return text


class Cluster:
    def __init__(self, stack, index, folder):
        self.sip_port, self.tls_port = free_port(), free_port()
        self.workers = [
            stack.enter_context(
                serving(
                    index,
                    "--profile=light",
                    "--max-calls=4",
                    listeners=("sip",),
                    env={"VOICEAPP_TOKEN": TOKEN},
                )
            )
            for _ in range(2)
        ]
        self._stack, self._folder = stack, folder
        self._start_kamailio()
        self._start_nginx()

    def _addresses(self, shipped_port, listener):
        return {
            f"10.0.0.{11 + n}:{shipped_port}": f"127.0.0.1:{worker.ports[listener]}"
            for n, worker in enumerate(self.workers)
        }

    def _start_kamailio(self):
        (self._folder / "dispatcher.list").write_text(
            deployed("dispatcher.list", self._addresses(5070, "sip"))
        )
        local = {
            "10.0.0.10:5060": f"127.0.0.1:{self.sip_port}",
            "10.0.0.0/24": "127.0.0.0/30",
            "/etc/kamailio": self._folder,
        }
        self._stack.enter_context(kamailio(self._folder, deployed("kamailio.cfg", local), self.sip_port))

    def _start_nginx(self):
        request = "req -x509 -newkey rsa:2048 -nodes -keyout privkey.pem -out fullchain.pem -subj /CN=test"
        command = [program("openssl", "openssl"), *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
        subprocess.run(command, cwd=self._folder, check=True, capture_output=True)
        self.tls = ssl.create_default_context(cafile=self._folder / "fullchain.pem")
        local = dict.fromkeys(("/run", "/var/log/nginx", "/var/lib/nginx", "/etc/voiceapp"), self._folder)
        local |= self._addresses(8080, "http") | {"listen 443": f"listen 127.0.0.1:{self.tls_port}"}
        (config := self._folder / "nginx.conf").write_text(deployed("nginx.conf", local))
        nginx = program("nginx", "nginx-light"), "-c", config, "-e", "stderr", "-g", "daemon off;"
        self._stack.enter_context(running(self._folder, *nginx))
        wait_for((self._folder / "nginx.pid").exists)
        self.access_log = self._folder / "access.log"

    def request(self, method, path, body=None):
        headers = {"Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"}
        with closing(HTTPSConnection("127.0.0.1", self.tls_port, context=self.tls, timeout=60)) as connection:
            connection.request(method, path, body and json.dumps(body), headers)
            reply = connection.getresponse()
            return reply.status, reply.read()

    def calls(self, count):
        """Hold `count` calls of each kind at once. Return how many of each kind each worker took."""
        for worker in self.workers:
            worker.wait_until(lambda worker=worker: worker.active_calls == 0)
        before = [len(worker.events("call_started")) for worker in self.workers]
        with ExitStack() as calls:
            for _ in range(count):
                self._dial(calls.enter_context(Phone(self.sip_port)))
                self._ask(calls.enter_context(self.websocket()))
        taken = [worker.events("call_started")[n:] for worker, n in zip(self.workers, before, strict=True)]
        return [(sip := sum(call["channel"] == "sip" for call in each), len(each) - sip) for each in taken]

    def websocket(self):
        address = f"127.0.0.1:{self.tls_port}"
        url = f"wss://{address}/ws?token={TOKEN}"
        direct = create_connection(("127.0.0.1", self.tls_port))  # Whatever proxy the environment names.
        return connect(url, ssl=self.tls, origin=f"https://{address}", sock=direct, open_timeout=60)

    def _dial(self, phone):
        assert phone.invite() == 200
        wait_for(lambda: phone.spoken_frames > 5)

    def _ask(self, socket):
        socket.send(json.dumps({"type": "start", "version": 1, "speak": False, "greet": False}))
        assert json.loads(socket.recv(60))["type"] == "ready"
        socket.send(json.dumps({"type": "text", "text": "library hours"}))
        assert "library-hours" in json.loads(socket.recv(60))["turn"]["results"][0]["id"]


@pytest.fixture(scope="module")
def cluster(sample_index, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    index = shutil.copytree(sample_index, folder / "index")
    paths = [index, *index.rglob("*")]
    for path in paths:
        path.chmod(0o555)
    written = [path.stat().st_mtime_ns for path in paths]
    with ExitStack() as stack:
        yield Cluster(stack, index, folder)
    assert [path.stat().st_mtime_ns for path in paths] == written  # Root could write all the same.
    for path in paths:
        path.chmod(0o755)


@pytest.mark.parametrize("path", ["/metrics", "/admin/calls", "//admin/calls", "/x/../%61dmin/calls"])
def test_nginx_hides_private_routes_even_from_the_token(cluster, path):
    status, body = cluster.request("GET", path)
    assert (status, b"nginx" in body) == (404, True)


def test_nginx_passes_twilios_routes_on(cluster):
    status, body = cluster.request("POST", "/twilio/voice")
    assert (status, b"TWILIO_AUTH_TOKEN" in body) == (403, True)


def test_nginx_keeps_a_twilio_call_on_one_worker(cluster):
    for sid in range(8):
        cluster.request("GET", f"/twilio/call/CA{sid}/stream")
        cluster.request("POST", f"/twilio/call/CA{sid}/after")

    def routes():
        lines = [line.split() for line in cluster.access_log.read_text().splitlines() if "/call/" in line]
        return len(lines) == 16 and {(fields[3].split("/")[3], fields[5]) for fields in lines}

    assert len(wait_for(routes)) == 8


def test_kamailio_refuses_callers_outside_its_list(cluster):
    with Phone(cluster.sip_port, address="127.0.0.9", claims="127.0.0.1") as phone:
        assert phone.invite() == 403


def test_kamailio_relays_only_to_and_from_workers(cluster):
    with Phone(cluster.sip_port) as phone:
        assert phone.invite() == 200
        worker, phone.target = phone.target, f"sip:other@127.0.0.1:{free_port()}"
        assert phone.request("INFO").status == 404
        phone.target = worker
        assert phone.request("BYE").status == 200


def test_workers_own_requests_reach_the_caller_through_kamailio(cluster):
    with Phone(cluster.sip_port) as phone:
        assert phone.invite() == 200
        phone.request("REFER", f"Refer-To: <sip:other@127.0.0.1:{free_port()}>")
        assert len(phone.expect("NOTIFY", "SIP/2.0 603").lines("Via")) == 2


def test_kamailio_passes_over_a_full_worker(cluster):
    full = cluster.workers[0]
    full.wait_until(lambda: full.active_calls == 0)
    with ExitStack() as calls:
        for port in [full.ports["sip"]] * 4 + [cluster.sip_port] * 2:
            assert calls.enter_context(Phone(port)).invite() == 200
    assert len(full.events("call_refused")) == 1


def test_calls_spread_and_outlive_a_killed_worker(cluster):
    assert cluster.calls(2) == [(1, 1), (1, 1)]
    cluster.workers[0].process.kill()
    cluster.workers[0].process.wait()
    for _ in range(2):
        status, body = cluster.request("POST", "/query", {"text": "library hours"})
        assert status == 200
        assert "library-hours" in json.loads(body)["results"][0]["id"]
    assert cluster.calls(2) == [(0, 0), (2, 2)]
    assert TOKEN not in cluster.access_log.read_text()
