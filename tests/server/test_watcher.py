import shutil

from tests.documents import sites
from tests.server.test_operation import ask, first_title, open_call
from tests.serving import serving
from voiceapp import build_index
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

        shutil.rmtree(pages)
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
