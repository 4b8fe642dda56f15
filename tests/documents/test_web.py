import gzip
from datetime import date

import pytest

from tests.documents.sites import Reply, serving, sitemap, titles
from tests.documents.writers import as_pdf, as_rss
from voiceapp.documents import limits
from voiceapp.documents.sources import documents_of, read_sources
from voiceapp.errors import InputError

FEED = as_rss([("Pool shut", ["It leaks."]), ("New bus", ["It is red."])])


@pytest.fixture
def site():
    with serving() as server:
        yield server


def test_an_unchanged_feed_is_not_sent_again(site):
    site.pages["/"] = FEED
    first = read_sources([site.url], {})
    assert titles(first) == ["Pool shut", "New bus"]
    assert read_sources([site.url], first) == first
    site.pages["/"] = as_rss([("Pool open", ["It is mended."])])
    assert titles(read_sources([site.url], first)) == ["Pool open"]
    assert site.statuses == [200, 304, 200]


def test_an_atom_entry_keeps_its_id_date_and_category(site):
    site.pages["/"] = """<feed xmlns="http://www.w3.org/2005/Atom"><entry><id>urn:7</id><title>Pool</title>
        <updated>2024-03-05T09:00:00Z</updated><category term="Sport"/>
        <summary>Shut.</summary></entry></feed>"""
    [document] = documents_of(read_sources([site.url], {}))
    assert (document.id, document.date, document.category) == ("urn:7", date(2024, 3, 5), ("Sport",))


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (503, "answered 503"),
        (404, "answered 404"),
        (0.0, "cannot be fetched"),
        (2.0, "no whole reply"),
        (FEED[:-60], "cut off"),
        ("<h1>Back soon</h1>", "gives a web page"),
        (gzip.compress(b" " * 2**21), "expands to over 1 MB"),
        (("/",), "answered 302"),
        (
            Reply("Service temporarily unavailable", headers={"Content-Type": "text/plain"}),
            "--accept-changes",
        ),
        (Reply('{"error": {"text": "No quota"}}', headers={"Content-Type": "application/json"}), "in JSON"),
        (Reply("<script>solve()</script>", 202), "check for robots"),
        (Reply(status=429, headers={"Retry-After": "86400"}), "answered 429"),
    ],
    ids=range(12),
)
def test_a_feed_that_is_down_keeps_its_items(site, fault, cause, caplog, monkeypatch):
    site.pages["/"] = FEED
    first = read_sources([site.url], {})
    site.pages["/"] = fault
    monkeypatch.setattr(limits, "DOWNLOAD_S", 0.2 if fault == 2.0 else 30)
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", 2**20)
    assert read_sources([site.url], first) == first
    assert cause in caplog.text


def test_a_sitemap_follows_its_pages_through_changes_and_outages(site):
    site.pages |= {
        "/": sitemap(f"{site.url}/more.xml.gz", site.url, root="sitemapindex"),
        "/more.xml.gz": gzip.compress(sitemap(f"{site.url}/pool", f"{site.url}/bus").encode()),
        "/pool": "<h1>Pool</h1>Open.",
        "/bus": as_pdf("Bus", ["It is red."]),
    }
    first = read_sources([site.url], {})
    assert titles(first) == ["Pool", "Bus"]
    site.pages |= {"/pool": "<h1>Baths</h1>Open.", "/bus": 404}
    assert titles(read_sources([site.url], first)) == ["Baths"]
    site.pages["/"] = 500
    assert read_sources([site.url], first) == first


def test_a_sitemap_leads_to_no_other_host_and_no_file(site, tmp_path):
    (tmp_path / "a.txt").write_text("Private.")
    local = (tmp_path / "a.txt").as_uri()
    with serving() as other:
        site.pages |= {"/pool": "<h1>Pool</h1>Open.", "/away": (other.url,), "/file": (local,)}
        site.pages["/"] = sitemap(other.url, local, *(site.url + path for path in site.pages))
        assert titles(read_sources([site.url], {})) == ["Pool"]
        assert other.statuses == []
    with pytest.raises(InputError, match="No document"):
        read_sources([f"{site.url}/file"], {})


def test_too_many_pages_are_refused_before_any_is_fetched(site, monkeypatch, caplog):
    monkeypatch.setattr(limits, "SITE_PAGES", 2)
    site.pages["/"] = sitemap(*(f"{site.url}/{number}" for number in range(3)))
    with pytest.raises(InputError):
        read_sources([site.url], {})
    assert "more than 2 pages" in caplog.text
    assert site.statuses == [200]


POOL = "<h1>Pool</h1><p>" + " ".join(f"Lane {n} opens at {n} each morning." for n in range(1, 12))


@pytest.mark.parametrize(
    "stand_in",
    [
        "Service temporarily unavailable",
        "<title>Just a moment...</title><p>Checking your browser.",
        "<h1>Alder Bay</h1><p>" + "We are sorry, but our site is down for maintenance tonight. " * 4,
        "<h1>Wartung</h1><p>Wir sind bald wieder da.",
        "<h1>Error 503</h1>" + "<p>Visit the town hall, or see all of our services." * 20,
    ],
    ids=range(5),
)
def test_an_error_page_replaces_a_page_only_on_request(site, stand_in, caplog):
    site.pages["/"] = POOL
    first = read_sources([site.url], {})
    site.pages["/"] = stand_in
    assert read_sources([site.url], first) == first
    assert "--accept-changes" in caplog.text
    assert titles(read_sources([site.url], first, accept_changes=True)) != ["Pool"]


@pytest.mark.parametrize(
    "page",
    [f"{POOL}<p>The booking system is down.", POOL.replace("Pool", "What to do if access denied shows")],
)
def test_a_page_may_speak_of_an_outage(site, page):
    site.pages["/"] = POOL
    first = read_sources([site.url], {})
    site.pages["/"] = page
    assert documents_of(read_sources([site.url], first)) != documents_of(first)


def test_a_sitemap_with_a_rate_limit_is_read_whole(site):
    replies = iter([Reply(status=429, headers={"Retry-After": "0"}), "<h1>Bus</h1>Red."])
    site.pages |= {"/": sitemap(f"{site.url}/bus"), "/bus": lambda _: next(replies)}
    assert titles(read_sources([site.url], {})) == ["Bus"]
