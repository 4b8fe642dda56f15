import hashlib
import os
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

WEIGHTS = bytes(range(256)) * 64
CHECKSUM = hashlib.sha256(WEIGHTS).hexdigest()
REVISION = "1234abcd" * 5

# The hub client reads its settings on import, so each installation runs in a process of its own.
INSTALL = f"""
import sys, time
from voiceapp.errors import VoiceAppError
from voiceapp.models import store

time.sleep = lambda seconds: None  # The client waits between its retries.
model = store.Model("tests/toy", {REVISION!r}, "MIT", {{"onnx/weights.bin": {CHECKSUM!r}}})
store.manifest = lambda: {{"toy": model}}
try:
    print(store.model_folder("toy") / "weights.bin")
except VoiceAppError as error:
    sys.exit(str(error))
"""
FULL_DISK = """
import errno, sys

def refuse(event, arguments):
    if event == "open" and str(arguments[0]).endswith(".incomplete"):
        raise OSError(errno.ENOSPC, "Kein Platz")

sys.addaudithook(refuse)
"""


class Hub(HTTPServer):
    """Serves one file on loopback, in the way of Hugging Face, and fails on request."""

    def __init__(self, folder: Path) -> None:
        super().__init__(("127.0.0.1", 0), HubHandler)
        self.folder = folder
        self.status = 200
        self.content = WEIGHTS
        self.cut_off = False
        self.requests = 0
        self.prelude = ""  # Code that the client runs first.

    def run_client(self) -> subprocess.CompletedProcess[str]:
        env = {name: value for name, value in os.environ.items() if not name.startswith(("HF_", "HUGGING"))}
        env |= {
            "HF_ENDPOINT": f"http://127.0.0.1:{self.server_port}",
            "HF_HOME": str(self.folder / "hub"),
            "VOICEAPP_CACHE": str(self.folder / "Modèles vocaux"),
            "no_proxy": "127.0.0.1",
        }
        command = [sys.executable, "-c", self.prelude + INSTALL]
        return subprocess.run(command, env=env, capture_output=True, text=True, timeout=120)

    def install(self) -> Path:
        client = self.run_client()
        assert client.returncode == 0, client.stderr
        return Path(client.stdout.strip())

    def refusal(self) -> str:
        client = self.run_client()
        assert client.returncode == 1
        assert "Traceback" not in client.stderr
        return client.stderr.splitlines()[-1]


class HubHandler(BaseHTTPRequestHandler):
    server: Hub

    def do_HEAD(self):
        self.server.requests += 1
        known = self.path == f"/tests/toy/resolve/{REVISION}/onnx/weights.bin"
        self.send_response(self.server.status if known else 404)
        self.send_header("X-Repo-Commit", REVISION)
        self.send_header("ETag", f'"{CHECKSUM}"')
        self.send_header("Content-Length", str(len(WEIGHTS)))
        self.end_headers()

    def do_GET(self):
        self.do_HEAD()
        self.wfile.write(self.server.content[: 1000 if self.server.cut_off else None])

    def log_message(self, *_):
        pass


@pytest.fixture
def hub(tmp_path):
    with Hub(tmp_path) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_an_installed_model_needs_no_network(hub):
    weights = hub.install()
    shutil.rmtree(hub.folder / "hub")
    hub.requests = 0
    assert hub.install() == weights
    assert weights.read_bytes() == WEIGHTS
    assert hub.requests == 0


@pytest.mark.parametrize(
    ("status", "cause"),
    [(503, "is down or busy (status 503). Wait"), (403, "refused it (status 403). Check")],
)
def test_a_failed_download_names_the_file_the_cause_and_the_cure(hub, status, cause):
    hub.status = status
    assert hub.refusal().startswith(
        f"Cannot download onnx/weights.bin of tests/toy from Hugging Face: the server {cause}"
    )


def test_a_server_that_cannot_be_reached_is_blamed_on_the_network(hub):
    hub.shutdown()
    hub.server_close()
    assert "no network connection" in hub.refusal()


@pytest.mark.parametrize("cache", ["hub", "Modèles vocaux"])
def test_a_cache_that_cannot_be_written_is_named(hub, cache):
    (hub.folder / cache).write_text("A file is in the way.")
    message = hub.refusal()
    assert str(hub.folder / cache) in message
    assert "permissions" in message


def test_a_full_disk_is_named(hub):
    hub.prelude = FULL_DISK
    assert f"the disk that holds {hub.folder / 'hub' / 'hub'} is full. Make room" in hub.refusal()


def test_a_cut_off_download_is_fetched_again_on_the_next_run(hub):
    hub.cut_off = True
    assert "run the command again" in hub.refusal()
    hub.cut_off = False
    assert hub.install().read_bytes() == WEIGHTS


def test_a_download_with_the_wrong_checksum_is_never_installed(hub):
    hub.content = WEIGHTS[::-1]
    assert "checksum" in hub.refusal()
    hub.content = WEIGHTS
    assert hub.install().read_bytes() == WEIGHTS


def test_a_truncated_installed_file_is_replaced(hub):
    hub.install().write_bytes(WEIGHTS[:1000])
    assert hub.install().read_bytes() == WEIGHTS


def test_whoever_may_read_the_folder_may_read_a_converted_model(hub):
    hub.prelude = """
import os
from voiceapp.models import store

os.umask(0o022)
private = store.Converter(lambda _, folder: (folder / "weights.bin").touch(0o600), version=1)
store.model_folder.__defaults__ = (private,)
"""
    assert hub.install().stat().st_mode & 0o777 == 0o644
