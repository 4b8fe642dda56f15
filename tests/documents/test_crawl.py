import gzip
import time
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.documents.offices import powerpoint_file
from tests.documents.sites import Reply, serving, sitemap, titles
from tests.documents.writers import as_docx, as_pdf, as_rss, as_xlsx, said
from voiceapp.documents import limits
from voiceapp.documents.client import retry_after_s
from voiceapp.documents.crawl.addresses import normal
from voiceapp.documents.crawl.bounds import Bounds, bounds_of
from voiceapp.documents.outage import text_of
from voiceapp.documents.report import noting_skips
from voiceapp.documents.sources import documents_of, read_sources
from voiceapp.errors import InputError

TOPICS = ["Pool", "Bus", "Tax", "Dogs", "Bins", "Parks"]


def page(title, *links, head=""):
    menu = "".join(f'<a href="{link}">Go</a>' for link in links)
    return (
        f"<head>{head}</head><nav>{menu}</nav><h1>{title}</h1><p>Ask about {title} at the {title} desk.</p>"
    )


def crawl(site, earlier=None, accept_changes=False, **bounds):
    return read_sources([f"{site.url}/help"], earlier or {}, Bounds(**bounds), accept_changes)


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setattr(limits, "CRAWL_GAP_S", 0)
    with serving() as server:
        server.pages |= {"/help": ("/help/",), "/help/": page("Help", *TOPICS)}
        server.pages |= {f"/help/{topic}": page(topic, "./", *TOPICS) for topic in TOPICS}
        yield server


def test_each_page_is_taken_once_under_its_own_address(site):
    links = ["Bus#fares", "Bus?utm_source=x&gclid=1", "../help/%42us", "old", "print", "copy", "moved"]
    site.pages |= {
        "/help/Pool": page(
            "Pool", *links, "/helpers", "/news", "map.png", "mailto:a@example.org", "http://["
        ),
        "/help/old": ("/help/Tax",),
        "/help/print": page("Dogs", head='<link rel="canonical" href="Dogs">') + "<p>Printed today.",
        "/help/copy": page("Bus"),
        "/help/moved": '<meta http-equiv="refresh" content="0; url=Bins"><p>Redirecting.',
        "/help/Parks": page("Parks", head='<link rel="canonical" href="/help/">'),
    }
    ids = [document.id for document in documents_of(crawl(site))]
    assert ids == sorted(f"{site.url}/help/{name}" for name in ["", *TOPICS])
    assert len(site.asked) == len(set(site.asked))
    assert not {"/helpers", "/news", "/help/map.png"}.intersection(site.asked)


def test_linked_files_are_taken_from_the_whole_site_and_no_other(site, caplog):
    with serving() as other:
        links = page("Pool", "/files/a.pdf", f"{other.url}/b.pdf", "away")
        site.pages |= {
            "/help/Pool": f'{links}<a href="/view/7">Rules (PDF)</a>',
            "/files/a.pdf": as_pdf("Fees", ["A swim is $3."]),
            "/view/7": as_pdf("Rules", ["Do not run."]),
            "/help/away": (other.url,),
        }
        assert {"Fees", "Rules"} < set(titles(crawl(site)))
        assert other.asked == []
    assert f"{other.url}/b.pdf" in caplog.text


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        ("/files/Fees%20list.{}", "application/octet-stream"),
        ("/help/get?kind={}", "application/vnd.openxmlformats-officedocument.{}"),
        ("/help/download/{}", "application/octet-stream"),
    ],
)
def test_linked_office_files_are_read(site, path, kind):
    files = {
        "docx": ("wordprocessingml.document", as_docx("Fees", ["A swim is $3."])),
        "xlsx": ("spreadsheetml.sheet", as_xlsx([["Item", "Price"], ["Towel", "$2"]])),
        "pptx": ("presentationml.presentation", powerpoint_file()),
    }
    site.pages["/help/Pool"] = page("Pool", *map(path.format, files))
    for suffix, (name, content) in files.items():
        site.pages[path.format(suffix)] = Reply(content, headers={"Content-Type": kind.format(name)})
    found = {text for document in documents_of(crawl(site)) for text in said(document)}
    assert {"A swim is $3.", "Item: Towel, Price: $2.", "A kayak costs $22."} < found


def test_robots_and_sitemaps_are_obeyed(site):
    rules = "Disallow: /help/\nAllow: /help/$\nAllow: /help/B\nDisallow: /*ins$\nAllow: /help/lone"
    site.pages |= {
        "/robots.txt": f"User-agent: *\nDisallow: /\n\nUser-agent: VoiceApp\n{rules}\nDisallow: /help/Bi*\n"
        f"Sitemap: {site.url}/all.xml",
        "/all.xml": sitemap(f"{site.url}/a.xml.gz", root="sitemapindex"),
        "/a.xml.gz": gzip.compress(sitemap(f"{site.url}/help/lone", f"{site.url}/news").encode()),
        "/help/lone": page("Lone", "Bar", "Back"),
        "/help/Bar": page("Bar", head='<meta name="robots" content="noindex">'),
        "/help/Back": ("/help/Tax",),
    }
    assert titles(crawl(site)) == ["Help", "Bus", "Lone"]
    assert not {"/help/Tax", "/help/Bins", "/news"}.intersection(site.asked)


def test_nothing_is_asked_for_while_robots_txt_fails(site):
    first = crawl(site)
    site.pages["/robots.txt"] = 500
    site.asked.clear()
    assert crawl(site, first) == first
    assert site.asked == ["/robots.txt"]


def test_a_crawl_names_itself_keeps_cookies_and_waits_as_asked(site):
    times = []

    def busy(request):
        times.append(time.monotonic())
        assert request.headers["User-Agent"].startswith("voiceapp/")
        return page("Bus") if times[-1] - times[0] >= 1 else Reply(status=429, headers={"Retry-After": "1"})

    site.pages |= {
        "/help/Pool": lambda request: page("Pool") if request.headers["Cookie"] == "a=b" else ("/door",),
        "/door": Reply(status=302, headers={"Set-Cookie": "a=b; Path=/", "Location": "/help/Pool"}),
        "/help/Tax": lambda request: page("Tax") if request.headers["Cookie"] == "a=b" else 403,
        "/help/Bus": busy,
    }
    assert set(titles(crawl(site))) == {"Help", *TOPICS}
    assert len(times) == 2


def test_retry_after_may_be_a_date():
    assert 3000 < retry_after_s(format_datetime(datetime.now(UTC) + timedelta(hours=1), usegmt=True)) <= 3600
    assert [retry_after_s(each) for each in ("7", "soon", "", "-1")] == [7, None, None, None]


@pytest.mark.parametrize(("bounds", "count"), [({"max_depth": 3}, 4), ({"max_pages": 6}, 5)])
def test_a_calendar_is_no_trap(site, bounds, count, caplog):
    site.pages["/help/"] = page("Help", "?month=1")
    site.pages |= {f"/help/?month={n}": page(f"Month {n}", f"?month={n + 1}") for n in range(99)}
    assert len(titles(crawl(site, **bounds))) == count
    assert f"--{next(iter(bounds)).replace('_', '-')}" in caplog.text


def test_pages_that_there_is_no_time_for_are_kept(site, caplog):
    first = crawl(site)
    site.pages["/robots.txt"] = "User-agent: *\nCrawl-delay: 0.2"
    assert crawl(site, first, max_minutes=0.002) == first
    assert "a site may take" in caplog.text


def test_what_every_page_repeats_is_left_out(site):
    for topic in TOPICS:
        own = f"<p>{topic} has a desk.<p>Bring your card.<p>{topic} shuts at five."
        site.pages[f"/help/{topic}"] = (
            f"<h1>Alder Bay</h1><p>Vote now!<h2>{topic}</h2>{own}<h2>Us</h2><p>Follow us."
        )
    [pool] = [document for document in documents_of(crawl(site)) if document.id.endswith("Pool")]
    assert text_of([pool]) == "Pool Pool has a desk. Bring your card. Pool shuts at five."


def test_a_second_crawl_downloads_only_changes_and_equals_a_fresh_one(site):
    site.pages |= {"/help/Bus": page("Bus", "night"), "/help/night": page("Night bus")}
    first = crawl(site)
    site.pages |= {"/help/Pool": page("Baths"), "/help/Tax": 404}
    site.statuses.clear()
    second = crawl(site, first)
    assert site.statuses.count(200) == 2  # The first page is always fetched.
    assert second == crawl(site)
    assert set(titles(first)) ^ set(titles(second)) == {"Pool", "Baths", "Tax"}


@pytest.mark.parametrize("paths", [["/help/Bus"], ["/help/"], [f"/help/{topic}" for topic in TOPICS]])
@pytest.mark.parametrize(
    "fault",
    [
        500,
        "<h1>503 Service Unavailable</h1>",
        '<meta name="robots" content="noindex"><title>Just a moment...</title>',
        Reply(page("Wait"), 202),
        Reply(status=429, headers={"Retry-After": "86400"}),
        ("/login",),
    ],
    ids=range(6),
)
def test_an_outage_replaces_nothing(site, paths, fault, caplog):
    site.pages |= {
        "/help/Bus": page("Bus", "night"),
        "/help/night": page("Night bus"),
        "/login": page("Log in"),
    }
    first = crawl(site)
    site.pages |= dict.fromkeys(paths, fault)
    assert crawl(site, first) == first
    assert "is kept" in caplog.text


@pytest.mark.parametrize("fault", [404, "<h1>Wartung</h1><p>Wir sind bald wieder für Sie da."])
def test_the_loss_of_most_pages_must_be_accepted(site, fault, caplog):
    first = crawl(site)
    site.pages |= {f"/help/{topic}": fault for topic in TOPICS}
    assert crawl(site, first) == first
    assert "--accept-changes" in caplog.text
    assert not set(TOPICS).intersection(titles(crawl(site, first, accept_changes=True)))


def test_a_feed_beside_a_crawl_is_still_a_feed(site):
    site.pages["/help"] = as_rss([("Pool shut", ["It leaks."]), ("New bus", ["It is red."])])
    first = crawl(site)
    assert titles(first) == ["Pool shut", "New bus"]
    site.pages["/help"] = page("Welcome")
    assert crawl(site, first) == first


def test_options_that_make_no_sense_are_refused(tmp_path):
    with pytest.raises(InputError, match="needs a web address"):
        read_sources([tmp_path], {}, Bounds())
    with pytest.raises(InputError, match="add --crawl"):
        bounds_of(False, 5, None, None)
    with pytest.raises(InputError, match="above 0"):
        bounds_of(True, 0, None, None)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.lists(st.sampled_from([*"/.?&=#%:;[ aé\ud800", "..", "%2e", "%2F", "utm_x", "https://"])).map("".join)
)
def test_a_normal_address_stays_as_it_is(link):
    url = normal(link, "http://example.org/a/b")
    assert normal(url) == url
    assert " " not in url


def test_a_page_that_needs_javascript_is_reported(site):
    site.pages["/help/Bus"] = '<title>Bus</title><div id="root"></div><script src="/app.js"></script>'
    with noting_skips() as skipped:
        assert "Bus" not in titles(crawl(site))
    assert "JavaScript" in skipped[f"{site.url}/help/Bus"]
