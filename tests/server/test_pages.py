import json
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from tests.server.browsers import chromium, wait_until_said, watched
from tests.web import MAX_CALLS, QUESTION, TOKEN, calling


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("browser"), says=QUESTION) as browser:
        yield browser


@pytest.fixture
def visit(site, browser):
    faults = []

    def visit(path="/", token=TOKEN, microphone=True, script=""):
        context = stack.enter_context(browser.new_context(permissions=["microphone"] if microphone else []))
        page = watched(context.new_page(), faults)
        page.add_init_script(script)
        page.on("request", lambda request: request.url.startswith(site.url) or faults.append(request.url))
        page.goto(f"{site.url}{path}?token={token}")
        return page

    with ExitStack() as stack:
        yield visit
    assert not faults


def type_question(page, text):
    page.get_by_label("Type a question").fill(text)
    page.keyboard.press("Enter")


def expect_spoken_answer(page):
    expect(page.locator(".heard")).to_contain_text("library open on Saturday", ignore_case=True)
    expect(page.locator(".reply").first).to_contain_text("Friday and Saturday")
    expect(page.locator("cite")).to_have_text("Library hours")
    page.wait_for_function("() => playedS > 1")


def test_holding_the_space_bar_asks_aloud(visit):
    page = visit()
    page.keyboard.down("Space")
    page.wait_for_function("() => [...meter.children].some((bar) => bar.offsetHeight > 10)")
    wait_until_said(page)
    page.wait_for_function("() => [...meter.children].slice(-12).every((bar) => bar.offsetHeight < 6)")
    page.keyboard.up("Space")
    expect_spoken_answer(page)


def test_the_kiosk_answers_unprompted_then_reconnects_and_resets(visit):
    page = visit("/kiosk")
    expect_spoken_answer(page)
    page.evaluate("() => sockets[0].close()")
    expect(page.get_by_role("heading", name="What would you like to know?")).to_be_visible()
    expect(page.locator("#status")).to_have_text("Listening")
    expect(page.get_by_role("log")).to_be_empty()
    send = """(text) => {
      // The reply is soon cleared, so it is caught as it appears.
      const note = () => (window.bidGoodbye ||= log.textContent.includes("Goodbye"));
      new MutationObserver(note).observe(log, { childList: true, subtree: true });
      sockets.at(-1).send(text);
    }"""
    page.evaluate(send, json.dumps({"type": "text", "text": "goodbye"}))
    page.wait_for_function("() => window.bidGoodbye")
    expect(page.get_by_role("log")).to_be_empty()


def test_a_typed_question_offers_choices_to_tap_and_markup_stays_text(visit):
    page = visit()
    type_question(page, "Tell me about the airport.")
    page.get_by_role("button", name="Airport parking").click()
    expect(page.locator("cite")).to_have_text("Airport parking")
    page.get_by_text("Source:").click()
    expect(page.locator("mark").first).to_contain_text("Airport parking costs $9 a day")
    type_question(page, "<b>dogs</b>")
    expect(page.locator(".heard").last).to_have_text("<b>dogs</b>")


def test_the_source_marks_the_words_that_were_read_and_no_others(visit):
    page = visit()
    type_question(page, "Do cats need a license?")
    page.get_by_text("Source:").click()
    expect(page.locator("mark")).to_have_text(["Cats do not need a license."])
    expect(page.locator("details")).to_contain_text("Licenses for service dogs are free.")


def test_a_lost_connection_is_explained_and_the_next_question_works(visit):
    page = visit()
    type_question(page, "hello")
    expect(page.locator(".reply")).to_be_visible()
    page.evaluate("() => sockets[0].close()")
    expect(page.get_by_role("alert")).to_contain_text("connection was lost")
    type_question(page, QUESTION)
    expect(page.locator("cite")).to_have_text("Library hours")


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("", "microphone is blocked"),
        ("delete Navigator.prototype.mediaDevices;", "plain HTTP"),
        (
            "navigator.mediaDevices.getUserMedia = () => Promise.reject({name: 'NotFoundError'});",
            "No microphone",
        ),
    ],
)
def test_a_microphone_that_cannot_be_used_is_explained(visit, script, words):
    page = visit(microphone=False, script=script)
    page.get_by_role("button", name="Talk").click()
    expect(page.get_by_role("alert")).to_contain_text(words)


@pytest.mark.parametrize(
    ("token", "words"), [("wrong", "token is missing or wrong"), (TOKEN, "lines are busy")]
)
def test_a_refusal_is_explained(site, visit, token, words):
    with ExitStack() as stack:
        for _ in range(MAX_CALLS):
            stack.enter_context(calling(site))
        page = visit(token=token)
        type_question(page, QUESTION)
        expect(page.get_by_role("alert")).to_contain_text(words)
