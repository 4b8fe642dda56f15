import json

import pytest
from playwright.sync_api import expect

from tests.calllogs import add_call, column
from tests.commands import voiceapp
from tests.serving import serving
from tests.web import QUESTION, TOKEN, calling
from voiceapp.calllog.writer import CallLog

MARKUP = "<img src=x><b>zebras</b>"
CALLER_TOKEN = "only-for-calls"
ADMIN = {"Authorization": f"Bearer {TOKEN}"}


@pytest.fixture(scope="module")
def logging_server(sample_index, tmp_path_factory):
    with CallLog(tmp_path_factory.mktemp("log") / "calls.db") as log:
        add_call(log, "expired", days_ago=20)
        for heard in ("dog lie sense", "Dog lie sense?", MARKUP):
            add_call(log, heard, days_ago=2)
    tokens = {"VOICEAPP_TOKEN": TOKEN, "VOICEAPP_CALLER_TOKEN": CALLER_TOKEN}
    with serving(sample_index, "--call-log", log.path, "--retention-days", "10", env=tokens) as server:
        with calling(server) as caller:
            caller.ask(QUESTION)
            caller.ask("my card is 4111 1111 1111 1111")
        server.wait_until(lambda: "my card is [number]" in column(log.path))
        yield server


def sign_in(page, server, token=TOKEN):
    page.goto(f"{server.url}/admin")
    page.get_by_label("Token").fill(token)
    page.keyboard.press("Enter")


def exported(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=name).click()
    return download.value.path().read_text(encoding="utf-8-sig")


def test_the_page_shows_calls_and_outcomes_until_signing_out(page, logging_server):
    sign_in(page, logging_server, "wröng€")
    expect(page.get_by_role("alert")).to_have_text("That token is wrong.")
    sign_in(page, logging_server)
    page.get_by_role("link", name="Figures").click()
    expect(page.locator("#totals dd").first).to_have_text("4")
    expect(page.locator(".bar")).to_have_count(30)
    expect(page.locator(".bar[title*='Not covered 3']")).to_have_count(1)
    page.get_by_role("link", name="Questions").click()
    page.locator("#calls summary", has_text=QUESTION).click()
    expect(page.locator("#calls [open] .said")).to_have_text([QUESTION, "my card is [number]"])
    expect(page.locator("#groups summary", has_text=MARKUP)).to_be_visible()
    expect(page.locator("main img, main b")).to_have_count(0)
    assert MARKUP in exported(page, "Export turns")
    page.get_by_label("Period").select_option("Today")
    expect(page.locator("#groups")).not_to_contain_text("zebras")
    page.get_by_role("link", name="Figures").click()
    expect(page.locator(".bar")).to_have_count(24)
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_label("Token")).to_be_visible()
    assert TOKEN not in logging_server.log


def test_a_correction_becomes_a_test_query_until_it_is_removed(page, logging_server):
    sign_in(page, logging_server)
    page.locator("#groups summary", has_text="dog lie sense").click()
    page.get_by_role("button", name="Transcript").click()
    page.get_by_label("What the caller said").fill("dog license")
    page.get_by_placeholder("Search by title").fill("LICEN dog")
    page.get_by_role("radio", name="Dog licenses").check()
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#groups")).to_contain_text("2 corrected")
    query = json.loads(exported(page, "Export test queries"))
    assert query == {"text": "dog license", "doc": "permits/dog-licenses.md"}
    page.get_by_role("button", name="Transcript").click()
    page.get_by_role("button", name="Remove correction").click()
    page.get_by_role("button", name="Export test queries").click()
    expect(page.locator("#notice")).to_contain_text("no test queries yet")


def test_without_a_log_the_page_says_how_to_turn_it_on(page, site):
    sign_in(page, site)
    expect(page.get_by_text("--call-log calls.db")).to_be_visible()


def test_a_callers_token_opens_nothing(page, logging_server):
    url, headers = f"{logging_server.url}/admin/log", {"Authorization": f"Bearer {CALLER_TOKEN}"}
    for path in (
        "",
        "/calls",
        "/outcomes",
        "/topics",
        "/unanswered",
        "/documents",
        "/queries.jsonl",
        "/turns.csv",
    ):
        assert page.request.get(url + path, headers=headers).status == 401
    assert page.request.put(f"{url}/corrections", headers=headers).status == 401


def test_a_bad_correction_is_refused(page, logging_server):
    for body, status in [
        ("{", 400),
        ({"turns": [2**70], "text": "dog"}, 400),
        ({"turns": [2], "text": " "}, 400),
        ({"turns": [2], "text": "dog", "doc": "gone.md"}, 400),
        ({"turns": [1], "text": "expired"}, 404),
    ]:
        reply = page.request.put(f"{logging_server.url}/admin/log/corrections", headers=ADMIN, data=body)
        assert (reply.status, list(reply.json())) == (status, ["error"])


def test_serve_refuses_a_file_that_is_no_call_log(sample_index, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("Dear diary")
    assert "not a call log" in voiceapp("serve", sample_index, "--call-log", notes, status=2).stderr
