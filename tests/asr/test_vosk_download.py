"""Getting the default Vosk model, from a stand-in for its site on loopback."""

import io
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from zipfile import ZipFile

import pytest

from voiceapp.asr.vosk.download import english_model
from voiceapp.errors import VoiceAppError

NAME = "vosk-model-small-en-us-0.15"
FILES = ("am/final.mdl", "conf/mfcc.conf", "graph/HCLr.fst", "graph/Gr.fst")
LIST, ZIP = "/model-list.json", f"/{NAME}.zip"


def archive(files=FILES):
    with ZipFile(buffer := io.BytesIO(), "w") as zipped:
        for file in files:
            zipped.writestr(f"{NAME}/{file}", "weights")
    return buffer.getvalue()


class ModelSiteHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        if (body := self.server.pages.get(self.path)) is None:
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        return self.wfile.write(body[:100] if self.path == self.server.cut else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    models = [
        {"name": "vosk-model-small-en-us-0.3", "type": "small", "obsolete": "true"},
        {"name": "vosk-model-small-fr-0.22", "type": "small", "obsolete": "false"},
        {"name": "vosk-model-en-us-0.22", "type": "big", "obsolete": "false"},
        {"name": NAME, "type": "small", "obsolete": "false"},
    ]
    with HTTPServer(("127.0.0.1", 0), ModelSiteHandler) as server:
        server.pages, server.cut = {LIST: json.dumps(models).encode(), ZIP: archive()}, None
        server.url = f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_the_model_is_fetched_once_into_the_last_folder(site, tmp_path, capfd):
    folders = [tmp_path / "system", tmp_path / "Modèles"]
    assert english_model(folders, site.url) == folders[-1] / NAME
    site.pages.clear()
    assert english_model(folders, site.url) == folders[-1] / NAME
    assert capfd.readouterr().out == ""


def test_a_cut_off_download_is_not_installed_and_is_fetched_again(site, tmp_path):
    site.cut = ZIP
    with pytest.raises(VoiceAppError, match="cut off"):
        english_model([tmp_path], site.url)
    assert not any(each.is_dir() for each in tmp_path.iterdir())
    site.cut = None
    assert english_model([tmp_path], site.url) == tmp_path / NAME


def test_a_half_unpacked_model_is_replaced(site, tmp_path):
    (tmp_path / NAME / "am").mkdir(parents=True)
    assert (english_model([tmp_path], site.url) / "graph/Gr.fst").read_text() == "weights"


@pytest.mark.parametrize(
    ("page", "body", "cause"),
    [
        (LIST, None, "refused it .status 404"),
        (LIST, b"<html>Sign in</html>", "not JSON"),
        (LIST, b"[]", "names none"),
        (ZIP, b"<html>Sign in</html>", "not a zip"),
        (ZIP, archive().replace(b"weights", b"damaged"), "CRC"),
        (ZIP, archive(FILES[:3]), "lacks graph/Gr.fst"),
    ],
    ids=["absent", "portal", "unlisted", "no zip", "damaged", "incomplete"],
)
def test_a_failure_gives_cause_and_cure(site, tmp_path, page, body, cause):
    site.pages[page] = body
    with pytest.raises(VoiceAppError, match=f"{cause}.*--vosk-model"):
        english_model([tmp_path], site.url)
    assert not (tmp_path / NAME).exists()
