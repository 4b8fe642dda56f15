import asyncio
import gc
import os
import shutil
import signal
import weakref
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest
from prometheus_client import REGISTRY

from tests.call.lines import until
from tests.documents import sites
from tests.server.test_operation import ask, first_title, open_call
from tests.serving import serving
from voiceapp import build_index
from voiceapp.index.cache import open_index
from voiceapp.server import watcher
from voiceapp.settings import bundled


def test_a_changed_folder_goes_live_without_dropping_a_call(tmp_path):
    pages = shutil.copytree(bundled("sample") / "transport", tmp_path / "pages")
    build_index(pages, out=tmp_path / "index")
    with serving(tmp_path / "index", "--profile=light", "--watch") as server, open_call(server) as socket:
        ask(socket, "potholes")
        (pages / "ferry.md").write_text("# Island ferry\n\nThe island ferry sails at noon.")
        (pages / "potholes.md").unlink()
        server.wait_until(
            lambda: server.events("index_swapped") and first_title(server, "ferry") == "Island ferry"
        )
        assert ask(socket, "how much is the airport bus")["status"] == "answer"

        pages.rename(tmp_path / "gone")  # At one stroke, or what is left of it might be indexed.
        server.wait_until(lambda: server.events("watch_failed"))
        assert first_title(server, "ferry") == "Island ferry"


def test_a_crawled_site_is_crawled_again(tmp_path):
    with sites.serving() as site:
        site.pages["/"] = '<h1>Town</h1><p>Welcome to the town.<p><a href="ferry">Boats</a>'
        build_index(site.url, out=tmp_path / "index", crawl=True)
        site.pages["/ferry"] = "<h1>Island ferry</h1><p>The island ferry sails at noon."
        with serving(tmp_path / "index", "--profile=light", "--watch", "--feed-interval=1") as server:
            server.wait_until(lambda: server.events("index_swapped"))
            assert first_title(server, "ferry") == "Island ferry"


def test_the_watcher_reports_any_failure_tries_again_and_frees_the_old_index(
    agent, tmp_path, monkeypatch, caplog
):
    async def cannot_start(*_, **__):
        monkeypatch.setattr(asyncio, "create_subprocess_exec", start)
        raise MemoryError

    async def scenario():
        watching = asyncio.create_task(watcher.Watcher(board, tmp_path / "index", 300).run())
        await until(lambda: REGISTRY.get_sample_value("voiceapp_watch_failing"))
        await until(lambda: "watch_recovered" in caplog.messages)
        await until(lambda: first_index() is None)
        watching.cancel()

    (tmp_path / "pages").mkdir()
    (page := tmp_path / "pages" / "ferry.md").write_text("# Ferry\n\nThe ferry sails at noon.")
    build_index(page.parent, out=tmp_path / "index")
    page.write_text("# Island ferry\n\nThe ferry sails at noon.")
    board = SimpleNamespace(agent=agent.with_index(open_index(tmp_path / "index")))
    start, first_index = asyncio.create_subprocess_exec, weakref.ref(board.agent.collection.index)
    ended_call = [board.agent]
    ended_call.append(ended_call)
    gc.collect()  # Now it is in the oldest generation, as a call of some length would be.
    del ended_call
    monkeypatch.setattr(asyncio, "create_subprocess_exec", cannot_start)
    monkeypatch.setattr(watcher, "_FIRST_RETRY_S", 0.1)
    caplog.set_level("INFO", "voiceapp")
    asyncio.run(asyncio.wait_for(scenario(), 120))
    assert "watch_failed" in caplog.messages
    assert REGISTRY.get_sample_value("voiceapp_watch_failing") == 0
    assert board.agent.collection.index.texts.titles[0] == "Island ferry"


@pytest.mark.parametrize("uploaded", [False, True])
def test_a_server_stopped_while_it_reads_a_file_leaves_nothing_running(tmp_path, uploaded):
    (pages := tmp_path / "pages").mkdir()
    (pages / "ferry.md").write_text("# Ferry\n\nThe ferry sails at noon.")
    build_index(pages, out=tmp_path / "index")
    (converter := tmp_path / "soffice").write_text(
        f"#!/bin/sh\necho $PPID $$ >{tmp_path}/pids\nexec sleep 600"
    )
    converter.chmod(0o755)
    (pids := tmp_path / "pids").touch()
    (scratch := tmp_path / "scratch").mkdir()
    env = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "TMPDIR": str(scratch), "VOICEAPP_TOKEN": "secret"}
    old = b"\xd0\xcf\x11\xe0" + bytes(600)
    with (
        serving(tmp_path / "index", "--profile=light", "--edit-documents", env=env) as server,
        closing(HTTPConnection("127.0.0.1", server.ports["http"])) as upload,
    ):
        if uploaded:
            upload.request("PUT", "/admin/documents/file?name=old.doc&token=secret", old)
        else:
            (pages / "old.doc").write_bytes(old)
        server.wait_until(pids.read_text)
        server.process.terminate()
        assert server.process.wait(60) == 0
        for indexer_or_converter in map(int, pids.read_text().split()):
            with pytest.raises(ProcessLookupError):
                os.kill(indexer_or_converter, signal.SIGKILL)
        assert not list(scratch.glob("voiceapp-*"))
        assert not server.events("watch_failed")
