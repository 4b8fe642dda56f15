import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.commands import voiceapp
from tests.grammars import abnf, value, written
from tests.transports.sip.phone import wait_for
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.loading import remote, sources
from voiceapp.grammar.loading.library import Library, RuleGrammar

TEA, MILK = abnf("$main = tea;"), abnf("$main = milk;")


class GrammarHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        status, headers, body = self.server.pages.get(self.path, self.server.otherwise)
        if self.headers.get("If-None-Match", "") == headers.get("ETag"):
            status, body = 304, ""
        self.server.served.append((self.path, status))
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()
        with suppress(ConnectionError):
            for piece in [body] if isinstance(body, str) else body:
                self.wfile.write(piece.encode())

    def log_message(self, *_):
        pass


class GrammarSite(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), GrammarHandler)
        self.pages, self.served, self.otherwise = {}, [], (404, {}, "")
        self.host = f"127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def put(self, path, body="", status=200, headers=None):
        self.pages[path] = status, headers or {}, body
        return f"http://{self.host}{path}"

    def parse(self, location, text):
        return value(Library(allowed_hosts=[self.host]).open(location), text)

    def stop(self):
        self.shutdown()
        self.server_close()


@pytest.fixture
def site(monkeypatch, tmp_path):
    monkeypatch.setenv("VOICEAPP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield (site := GrammarSite())
    site.stop()


@pytest.fixture
def stranger():
    yield (site := GrammarSite())
    site.stop()


def dripping():
    for _ in range(100):
        time.sleep(0.05)
        yield " "


def test_a_url_is_fetched_only_on_entry(site, tmp_path):
    main = written(tmp_path / "main.gram", f"$main = help | some $<{site.put('/a', TEA)}>;")
    assert (site.parse(main, "help"), site.served) == ("help", [])
    assert (site.parse(main, "some tea"), site.served) == ("some tea", [("/a", 200)])


def test_no_host_is_allowed_until_the_operator_names_it(site):
    url = site.put("/a", TEA)
    assert "--allow-host" in voiceapp("grammar", "parse", url, "tea", status=2).stderr
    assert site.served == []
    (match,) = voiceapp("grammar", "parse", url, "tea", "--allow-host", "127.0.0.1", "--json").turns
    assert match["status"] == "match"


def test_neither_a_redirect_nor_a_reference_reaches_another_port(site, stranger):
    there = stranger.put("/a", TEA)
    for url in (site.put("/a", "", 302, {"Location": there}), site.put("/b", abnf(f"$main = $<{there}>;"))):
        with pytest.raises(GrammarError, match="not allowed"):
            site.parse(url, "tea")
    assert stranger.served == []


def test_a_cached_copy_is_refused_once_its_host_is_no_longer_allowed(site, stranger):
    there = stranger.put("/a", TEA, headers={"Cache-Control": "max-age=600"})
    url = site.put("/a", "", 302, {"Location": there})
    assert Library(allowed_hosts=[site.host, stranger.host]).open(url).parse("tea")
    with pytest.raises(GrammarError, match="not allowed"):
        site.parse(url, "tea")


def test_references_start_from_where_a_redirect_led_and_its_body_is_not_read(site):
    site.put("/new/drinks", TEA)
    site.put("/new/main", abnf("$main = $<drinks>;"))
    assert site.parse(site.put("/old", dripping(), 301, {"Location": "/new/main"}), "tea") == "tea"


def test_a_redirect_loop_is_refused(site):
    with pytest.raises(GrammarError, match="cannot be fetched"):
        site.parse(site.put("/a", "", 302, {"Location": "/a"}), "tea")


def test_a_download_cannot_reach_a_local_file(site, tmp_path):
    written(local := tmp_path / "local.gram", "$main = tea;")
    for url in (
        site.put("/a", abnf(f"$main = $<{local.as_uri()}>;")),
        site.put("/b", abnf(f"base <{tmp_path.as_uri()}/>; $main = $<local.gram>;")),
    ):
        with pytest.raises(GrammarError, match="only a grammar in a local file"):
            site.parse(url, "tea")
    with pytest.raises(GrammarError, match="cannot be fetched"):
        site.parse(site.put("/c", "", 302, {"Location": local.as_uri()}), "tea")


def test_a_dripping_reply_meets_the_time_limit(site, monkeypatch):
    monkeypatch.setattr(remote, "TIME_LIMIT_S", 0.2)
    with pytest.raises(GrammarError, match=r"no whole reply in 0\.2 s"):
        site.parse(site.put("/a", dripping()), "tea")


def test_a_reply_that_is_too_large_or_cut_off_is_refused(site):
    with pytest.raises(GrammarError, match="over 8 MB"):
        site.parse(site.put("/a", TEA + " " * remote.SIZE_LIMIT_BYTES), "tea")
    with pytest.raises(GrammarError, match="cut off"):
        site.parse(site.put("/b", TEA, headers={"Content-Length": "9999"}), "tea")


def test_references_without_end_are_refused(site, monkeypatch):
    monkeypatch.setattr(sources, "MAX_URLS", 10)
    site.otherwise = 200, {}, abnf("$main = $<deeper/a>;")
    with pytest.raises(GrammarError, match="10 URLs"):
        site.parse(f"http://{site.host}/a", "tea")
    assert len(site.served) == 10


def test_the_cache_revalidates_and_follows_a_change(site):
    url = site.put("/a", TEA, headers={"ETag": '"1"'})
    assert site.parse(url, "tea") == site.parse(url, "tea") == "tea"
    site.put("/a", MILK, headers={"ETag": '"2"', "Cache-Control": "max-age=600"})
    assert site.parse(url, "milk") == site.parse(url, "milk") == "milk"
    assert [status for _, status in site.served] == [200, 304, 200]


@pytest.mark.parametrize("trouble", ["down", 503, 429, 200])
def test_the_cache_serves_while_the_server_is_down_busy_or_sending_no_grammar(site, trouble, caplog):
    url = site.put("/a", TEA)
    site.parse(url, "tea")
    if trouble == "down":
        site.stop()
    else:
        site.put("/a", "Back soon", trouble)
    assert site.parse(url, "tea") == site.parse(url, "tea") == "tea"
    assert "the cached copy" in caplog.text


def test_a_withdrawn_grammar_does_not_come_back_from_the_cache(site):
    url = site.put("/a", TEA)
    site.parse(url, "tea")
    for status in (404, 503):
        site.put("/a", status=status)
        with pytest.raises(GrammarError, match=f"answered {status}"):
            site.parse(url, "tea")


def stalling(go_on, body):
    go_on.wait(60)
    yield body


def test_calls_use_the_cached_copy_while_one_request_waits_for_a_slow_host(site, monkeypatch):
    monkeypatch.setattr(remote, "TIME_LIMIT_S", 60)
    library, go_on = Library(allowed_hosts=[site.host]), threading.Event()
    roots = library.open(site.put("/a", TEA)).roots

    def hears(text):
        return bool(RuleGrammar(library, roots, lenient=True).parse(text))

    assert hears("tea")
    site.put("/a", stalling(go_on, MILK))
    assert all(hears("tea") for _ in range(20))
    assert wait_for(lambda: len(site.served) - 1) == 1
    site.put("/a", MILK)
    go_on.set()
    wait_for(lambda: hears("milk"))


def test_only_one_call_waits_for_a_grammar_that_was_never_fetched(site, monkeypatch):
    monkeypatch.setattr(remote, "TIME_LIMIT_S", 60)
    library, go_on = Library(allowed_hosts=[site.host]), threading.Event()
    roots = library.open(site.put("/a", stalling(go_on, TEA))).roots
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(RuleGrammar(library, roots, lenient=True).parse, "tea")
        wait_for(lambda: site.served)
        assert not RuleGrammar(library, roots, lenient=True).parse("tea")
        go_on.set()
        assert first.result()
    assert len(site.served) == 1
