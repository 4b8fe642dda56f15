"""The callers' pages of an organisation with its own look, a call log and a site that frames them."""

# ruff: noqa: F811 (the fixture is that of test_pages)

import json
import re
import threading
import urllib.error
import urllib.request
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.indexes import write_pages
from tests.server.test_pages import visit  # noqa: F401
from tests.serving import serving
from tests.web import TOKEN

NAME = "<i>Bay</i> & $name Council"
NOTICE = "The gym is closed today."
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4" cy="4" r="4"/></svg>'
POOL = "https://www.example.org/pool?a=1&b=2"
PAGES = {
    "When is the swimming pool open?": {"id": POOL, "text": "The pool opens at 7 a.m. Call (555) 555-0142."},
    "Dog licenses <img src=x>": {"id": "javascript:alert(1)", "text": "A dog license costs $15 a year."},
} | {f"Plot {n:02}": {"text": f"Plot {n} grows beans.", "category": "allotments"} for n in range(45)}


@pytest.fixture(scope="module")
def own_site(tmp_path_factory):
    """The folder of another site, and two origins that serve it. The settings name only the first."""
    folder = tmp_path_factory.mktemp("own-site")
    servers = [
        HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) for _ in "ab"
    ]
    for server in servers:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield folder, *(f"http://127.0.0.1:{server.server_port}" for server in servers)
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture(scope="module")
def site(tmp_path_factory, own_site):
    folder = tmp_path_factory.mktemp("organisation")
    (folder / "logo.svg").write_text(LOGO)
    (folder / "settings.toml").write_text(
        f'[page]\nname = "{NAME}"\nlogo = "logo.svg"\ncolour = "#ff0"\nembed_origins = ["{own_site[1]}"]\n'
    )
    (folder / "fixes.toml").write_text(f'version = 1\n[notice]\ntext = "{NOTICE}"\n')
    options = "--settings", folder / "settings.toml", "--call-log", folder / "calls.db"
    options += "--fixes", folder / "fixes.toml"
    with serving(write_pages(folder, PAGES), *options, env={"VOICEAPP_TOKEN": TOKEN}) as server:
        yield server


def expect_accessible(page, scheme="light"):
    page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
    results = Axe().run(page)
    assert not results.violations_count, results.generate_report()
    assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")


def test_an_example_is_answered_with_links_and_takes_feedback_on_a_phone(visit):
    page = visit()
    page.set_viewport_size({"width": 320, "height": 640})
    expect(page.get_by_role("heading", level=1)).to_have_text(NAME)
    expect(page.get_by_text(NOTICE)).to_be_visible()
    page.wait_for_function("() => logo.naturalWidth > 0")
    page.get_by_role("button", name="When is the swimming pool open?").click()
    expect(page.get_by_role("link", name="Read more")).to_have_attribute("href", POOL)
    expect(page.get_by_role("link", name="555-0142")).to_have_attribute("href", "tel:5555550142")
    with page.expect_response(re.compile("/feedback")) as reply:
        page.get_by_role("button", name="No, this did not help").click()
    assert reply.value.json() == {"helped": False}
    expect(page.get_by_role("group", name="Did this help?")).to_contain_text("Thank you")
    expect_accessible(page)


def test_topics_are_browsed_and_found_by_keyboard_and_stay_text(visit):
    page = visit()
    page.get_by_role("button", name="Browse topics").press("Enter")
    page.get_by_role("button", name="allotments 45 inside").press("Space")
    page.get_by_role("button", name="Show more").press("Enter")
    expect(page.get_by_role("button", name="Plot 40")).to_be_focused()
    expect(page.get_by_role("listitem")).to_have_count(45)
    page.get_by_label("Find a topic").fill("LICENSE dog")
    expect(page.get_by_role("listitem")).to_have_text(["Dog licenses <img src=x>"])
    expect_accessible(page, "dark")
    page.get_by_role("listitem").get_by_role("button").press("Enter")
    expect(page.locator("cite")).to_have_text("Dog licenses <img src=x>")
    expect(page.get_by_role("link")).to_have_count(0)


def test_a_kiosk_with_no_microphone_takes_touch_and_forgets_whoever_left(visit):
    page = visit("/kiosk", microphone=False)
    page.clock.install()
    expect(page.get_by_role("alert")).to_contain_text("You can still touch or type")
    page.get_by_label("Type a question").click()
    for key in [*"poolx", "Delete"]:
        page.get_by_role("button", name=key, exact=True).click()
    expect_accessible(page)
    page.get_by_role("button", name="Ask", exact=True).click()
    expect(page.locator(".heard")).to_have_text("pool")
    expect(page.locator(".reply")).to_contain_text("555-0142")
    expect(page.get_by_role("link")).to_have_count(0)
    while page.locator(".reply").count():
        assert page.evaluate("() => performance.now()") < 3_600_000
        page.clock.fast_forward(20_000)
        page.wait_for_timeout(100)
    expect(page.get_by_role("button", name="Browse topics")).to_be_visible()


def test_a_kiosk_stops_counting_silence_while_someone_types(visit):
    count = "const send = WebSocket.prototype.send; window.sent = 0;"
    count += "WebSocket.prototype.send = function (data) { sent += !!data.buffer; send.call(this, data); };"
    page = visit("/kiosk", script=count)
    page.wait_for_function("() => sent > 0")
    page.get_by_label("Type a question").fill("dog")
    expect(page.locator("#status")).to_have_text("Touch or type")
    sent = page.evaluate("() => sent")
    page.wait_for_timeout(200)
    assert page.evaluate("() => sent") == sent
    page.keyboard.press("Enter")
    expect(page.locator(".reply").first).to_contain_text("$15")
    page.wait_for_function(f"() => sent > {sent}")


def test_only_the_callers_page_can_be_framed_and_only_by_a_named_site(site, browser, own_site):
    folder, named, other = own_site
    frames = (f'<iframe src="{site.url}{path}?token={TOKEN}"></iframe>' for path in ("/", "/kiosk", "/admin"))
    (folder / "index.html").write_text("".join(frames))
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(other)
        assert [frame.url.startswith(site.url) for frame in page.frames[1:]] == [False, False, False]
        page.goto(named)
        assert [frame.url.startswith(site.url) for frame in page.frames[1:]] == [True, False, False]
        page.frames[1].get_by_label("Type a question").fill("How much is a dog license?")
        page.keyboard.press("Enter")
        expect(page.frames[1].locator(".reply")).to_contain_text("$15")


def test_phone_numbers_are_told_from_other_numbers(visit):
    dialled = {
        "Call 555-0102.": ["tel:5550102"],
        "Use 1-800-827-1000 (TTY: 711).": ["tel:18008271000", "tel:711"],
        "Ring +44 (0)20 7946 0958 or 020 7946 0958.": ["tel:+442079460958", "tel:02079460958"],
        "It is 555.555.0100, ext. 12.": ["tel:5555550100;ext=12"],
        "Try 1-800-FLOWERS, or dial 911.": ["tel:18003569377", "tel:911"],
        "From 500-1000 people paid $250-1200 in 2019-2020, on 2024-01-15.": [],
        "Send Form 540-2024 to 911 Main St., 94103-1234, or fax 555-555-0100.": [],
    }
    find = """async (text) => {
      const parts = (await import(location.pathname)).withPhones(text, true);
      const shown = parts.map((each) => each.textContent ?? each).join("");
      return [shown, parts.flatMap((each) => each.href ?? [])];
    }"""
    page = visit("/static/links.js")
    assert dict(page.evaluate(find, text) for text in dialled) == dialled


@pytest.mark.parametrize(
    ("path", "body", "headers", "status"),
    [
        ("/topics", {}, {}, 401),
        ("/examples", {}, {}, 401),
        ("/notice", {}, {}, 401),
        (f"/topics?token={TOKEN}", {}, {"Origin": "https://other.example"}, 403),
        *(
            (f"/topics?token={TOKEN}", body, {}, 400)
            for body in ([], {"start": -1}, {"folder": "a"}, {"folder": [1]}, {"find": "a" * 101})
        ),
    ],
)
def test_a_bad_request_for_topics_is_explained(site, path, body, headers, status):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError) as refused:
        opener.open(urllib.request.Request(site.url + path, json.dumps(body).encode(), headers))
    assert refused.value.code == status
    assert json.load(refused.value)["error"]
