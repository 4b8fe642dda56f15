"""A clerk mends the line from the operator's page, in a real browser."""

import re
import shutil
import time
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.calllogs import column
from tests.server.browsers import chromium, wait_until_said, watched
from tests.serving import serving
from tests.web import QUESTION, TOKEN, calling
from voiceapp.settings import bundled

ADMIN = {"Authorization": f"Bearer {TOKEN}"}
ASKED, REWORDED = "This is Ms Quill, can I keep bees in my garden?", "Can I keep bees in my garden?"
OTHER_WORDS = "Am I allowed to keep bees in the garden?"
ANSWER = "You may keep two <b>hives</b> behind your house."


def documents_in(folder):
    for name in ("library/library-hours.md", "permits/dog-licenses.md", "recreation/swimming-pool.md"):
        shutil.copy(bundled("sample") / name, folder)
    return folder


def serve(documents):
    return serving(documents, "--call-log", documents / ".calls.db", env={"VOICEAPP_TOKEN": TOKEN})


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("browser"), says=OTHER_WORDS) as browser:
        yield browser


@pytest.fixture(scope="module")
def client(browser):
    with browser.new_context() as context:
        yield context.request


@pytest.fixture
def visit(browser):
    faults = []

    def visit(url):
        page = watched(context.new_page(), faults)
        page.goto(url)
        return page

    with browser.new_context(permissions=["microphone"], viewport={"width": 360, "height": 640}) as context:
        yield visit
    assert not faults


@pytest.fixture
def operator(visit):
    def operator(server, section):
        page = visit(f"{server.url}/admin#token={TOKEN}")
        page.get_by_role("link", name=section).click()
        return page

    return operator


def press(page, name):
    page.get_by_role("button", name=re.compile(f"^{re.escape(name)}(:|$)")).first.press("Enter")


def assert_usable(page):
    """By axe-core's rules, and with nothing wider than a phone."""
    assert [each["id"] for each in Axe().run(page).response["violations"]] == []
    assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")


def caller_asks(visit, server, question):
    page = visit(f"{server.url}/?token={TOKEN}")
    page.get_by_label("Type a question").fill(question)
    page.keyboard.press("Enter")
    expect(page.locator(".heard")).to_contain_text(question)
    page.wait_for_function("() => document.querySelector('.reply') && playedS > 0")
    reply = page.locator(".reply").last.inner_text()
    page.close()
    return reply


def test_a_written_answer_reaches_the_next_caller_even_after_a_restart_and_a_rebuild(
    visit, operator, tmp_path
):
    documents = documents_in(tmp_path)
    with serve(documents) as server:
        assert "hives" not in caller_asks(visit, server, ASKED)
        with calling(server) as caller:
            assert caller.ask(OTHER_WORDS)["status"] != "answer"
        server.wait_until(lambda: OTHER_WORDS in column(documents / ".calls.db"))

        page = operator(server, "Questions")
        page.locator("#groups summary", has_text="bees").first.click()
        press(page, "Fix all 2 wordings")
        page.get_by_label("The question").fill(REWORDED)
        page.get_by_label("An answer that I write").check()
        page.get_by_label("Your answer").fill(ANSWER)
        expect(page.locator("#fix-taken")).to_contain_text(OTHER_WORDS)
        assert_usable(page)
        press(page, "Save")
        expect(page.locator("#fix-trouble")).to_contain_text("Look at the other")  # They were out of sight.
        press(page, "Save")
        expect(page.locator("#groups")).to_contain_text(f"Now gets the fix for “{REWORDED}”")
        expect(page.get_by_role("button", name="Fix all")).to_be_focused()
        assert ANSWER in caller_asks(visit, server, "May I have bees in my garden?")

        page.get_by_role("link", name="Fixes").click()
        press(page, "Add a fix")
        page.get_by_label("The question").fill("What do I pay for my puppy's tag?")
        page.get_by_label("Search the documents").fill("dog license cost")
        page.get_by_role("radio", name="$15").check()
        assert_usable(page)
        press(page, "Save")
        expect(page.locator("#fixes-list")).to_contain_text("Reads from Dog licenses")
        kept = Path(page.request.get(f"{server.url}/admin/fixes", headers=ADMIN).json()["file"]).read_text()
        assert REWORDED in kept and "Quill" not in kept

    dogs = documents / "dog-licenses.md"
    dogs.write_text(dogs.read_text().replace("$15", "$17"))
    with serve(documents) as server:
        assert ANSWER in caller_asks(visit, server, OTHER_WORDS)
        page = operator(server, "Fixes 1 to check")
        expect(page.locator("#fixes-list li").first).to_contain_text("Not in use")
        expect(page.locator("main b")).to_have_count(0)
        press(page, "Edit")
        page.get_by_role("radio", name="$17").check()
        press(page, "Save")
        expect(page.locator("#flagged")).to_be_hidden()

        logged = column(documents / ".calls.db")
        page.get_by_role("link", name="Try it").click()
        press(page, "Speak")
        expect(page.locator("#try-status")).to_contain_text("Listening")
        wait_until_said(page)
        press(page, "Done")
        expect(page.locator("#try-reply")).to_contain_text(ANSWER)
        expect(page.locator("#try-why")).to_contain_text(f"taken to mean “{REWORDED}”")
        page.wait_for_function("() => playedS > 1")
        assert column(documents / ".calls.db") == logged


def test_a_try_shows_its_source_and_is_no_call(operator, site):
    calls = len(site.events("call_started"))
    page = operator(site, "Try it")
    page.get_by_label("Question", exact=True).fill(QUESTION)
    press(page, "Ask")
    expect(page.locator("#try-reply")).to_contain_text("Friday and Saturday")
    expect(page.locator("#try-why")).to_contain_text("“Library hours” is")
    assert_usable(page)
    assert len(site.events("call_started")) == calls


def test_the_second_of_two_editors_is_told_and_can_undo(operator, site):
    fix = {"wordings": ["Who tunes the carillon?"], "not_covered": True}
    page = operator(site, "Try it")
    saved = page.request.post(f"{site.url}/admin/fixes", headers=ADMIN, data=fix).json()
    page.get_by_role("link", name="Fixes").click()
    press(page, "Edit")
    theirs = {"wordings": fix["wordings"], "answer": "The sexton does."}
    page.request.put(
        f"{site.url}/admin/fixes/{saved['id']}?revision={saved['revision']}", headers=ADMIN, data=theirs
    )
    page.get_by_label("Put through to someone").check()
    page.get_by_placeholder("the tax office").fill("the bell tower")
    press(page, "Save")
    expect(page.locator("#fix-trouble")).to_contain_text(re.compile("Someone else changed.*The sexton does"))
    press(page, "Replace theirs")
    expect(page.locator("#fixes-list")).to_contain_text("put through to the bell tower")
    press(page, "Undo")
    expect(page.locator("#fixes-list")).to_contain_text("The sexton does.")
    press(page, "Remove")
    expect(page.get_by_role("button", name="Undo")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#fixes-list")).to_contain_text("The sexton does.")
    press(page, "Remove")
    expect(page.locator("#fixes-list")).to_be_empty()


def test_a_notice_and_a_respelling_are_heard_until_undone(operator, site):
    page = operator(site, "Notice and words")
    expect(page.locator("#notice-state")).to_contain_text("There is no notice")
    page.get_by_label("What to announce").fill("The pool is closed today.")
    page.get_by_label("Until").fill("2099-01-31T18:00")
    press(page, "Save the notice")
    expect(page.locator("#notice-state")).to_contain_text(re.compile("Until Jan 31.*6:00"))
    with calling(site, greet=True) as caller:
        assert "The pool is closed today." in caller.until("turn")["turn"]["say"]
    assert page.request.put(f"{site.url}/admin/notice", headers=ADMIN, data={"text": "Mine."}).status == 409
    press(page, "Undo")
    expect(page.locator("#notice-state")).to_contain_text("There is no notice")

    page.get_by_label("Word or name").fill("Zed")
    page.get_by_label("Say it as").fill("the very last letter of the English alphabet")
    press(page, "Save the respelling")
    page.get_by_role("button", name="Hear: Zed").click()
    page.wait_for_function("() => playedS > 1.5")
    assert_usable(page)
    press(page, "Undo")
    expect(page.locator("#respellings")).to_be_empty()


@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("POST", "try", "{"),
        ("POST", "try", "not audio"),
        ("POST", "speech", {"text": " "}),
        ("POST", "fixes", [1]),
        ("POST", "fixes", {"wordings": ["?"], "answer": "Yes."}),
        ("POST", "fixes/preview", {"wordings": ["why"], "passage": {"document": "gone.md", "text": "So."}}),
        ("POST", "fixes/applied", [7]),
        ("DELETE", "fixes/abc", None),
        ("PUT", "notice", {"text": "Closed.", "until": time.time()}),
        ("PUT", "notice", {"text": "Closed.", "until": 1e30}),
        ("PUT", "respellings", {"word": "", "said": "x"}),
    ],
)
def test_bad_input_gets_one_message_and_strangers_get_nothing(client, site, method, path, body):
    url = f"{site.url}/admin/{path}"
    assert client.fetch(url, method=method, data=body).status == 401
    reply = client.fetch(url, method=method, data=body, headers=ADMIN)
    assert (reply.status, list(reply.json())) == (400, ["error"])
