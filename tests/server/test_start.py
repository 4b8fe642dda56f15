"""`voiceapp start`, and what an operator does through its links: documents, feedback and figures."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.commands import voiceapp
from tests.serving import serving
from voiceapp.errors import InputError
from voiceapp.server.tokens import kept_tokens

FERRY = "# Island ferry <b>\n\nThe ferry to the island leaves at noon, and a ticket costs $15."
CAFE = b"# Harbour cafe\n\nThe harbour cafe serves hot soup every day until three in the afternoon."


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    folder = tmp_path_factory.mktemp("documents")
    (folder / "ferry.md").write_text(FERRY)
    (folder / "map.png").write_bytes(b"picture")
    with serving(
        folder, "--data", tmp_path_factory.mktemp("data"), "--edit-documents", command="start"
    ) as server:
        server.wait_until(lambda: "Ctrl-C" in server.log)
        yield server, *re.findall(r"http://\S+", server.log)


def test_the_links_work_and_a_callers_feedback_reaches_the_figures(page, line):
    server, callers, operator = line
    assert "for 30 days" in server.log
    assert "Only this computer" in server.log
    question = {"text": "When does the ferry leave?"}
    assert page.request.post(f"{server.url}/query", data=question).status == 401
    assert page.request.get(callers.replace("/?", "/admin/documents?")).status == 401
    turn = page.request.post(callers.replace("/?", "/query?"), data=question).json()["feedback_id"]
    for body, status in [
        ({"turn": turn, "helped": "no"}, 400),
        ({"turn": "\ud800", "helped": True}, 404),
        ({"turn": "0" * 32, "helped": True}, 404),
        ({"turn": turn, "helped": False}, 200),
    ]:
        assert page.request.post(callers.replace("/?", "/feedback?"), data=body).status == status
    outcomes = operator.replace("#", "/log/outcomes?")
    server.wait_until(lambda: page.request.get(outcomes).json()["feedback"]["not_helped"])
    page.goto(operator)
    page.get_by_role("link", name="Figures").click()
    expect(page.locator("#results")).to_contain_text(re.compile("Answered0 0%.*Turned down1 100%"))
    expect(page.locator("#topics tbody tr > *")).to_have_text([re.compile("Island ferry"), "1", "0"])
    assert not Axe().run(page).response["violations"]


def test_a_file_added_on_the_page_is_answered_from_and_can_be_removed(page, line):
    _, callers, operator = line
    page.goto(operator)
    page.get_by_role("link", name="Documents").click()
    expect(page.locator("#skipped")).to_contain_text("map.pngIts format is not supported")
    page.locator("#indexed summary").click()
    expect(page.locator("#indexed")).to_contain_text("fifteen dollars")
    assert not Axe().run(page).response["violations"]
    empty = page.request.put(operator.replace("#", "/documents/file?name=ferry.md&replace=true&"), data=b"")
    assert "was not saved: it is empty" in empty.json()["error"]
    page.get_by_label("New files").set_input_files({"name": "i & b.md", "mimeType": "", "buffer": CAFE})
    page.get_by_role("button", name="Add files").click()
    expect(page.locator("#documents-status")).to_contain_text("The change is live")
    turn = page.request.post(callers.replace("/?", "/query?"), data={"text": "When is soup served?"}).json()
    assert turn["results"][0]["id"] == "i & b.md"
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Remove ferry.md").click()
    expect(page.locator("#files li")).to_have_count(1)


def test_plain_serve_changes_no_file_and_takes_no_feedback(page, site):
    headers = {"Authorization": f"Bearer {site.token}"}
    assert page.request.delete(f"{site.url}/admin/documents/file?name=a.md", headers=headers).status == 403
    assert page.request.post(f"{site.url}/feedback", headers=headers).status == 404
    assert (
        "feedback_id"
        not in page.request.post(f"{site.url}/query", headers=headers, data={"text": "hi"}).json()
    )


def test_tokens_are_private_and_kept(tmp_path):
    path = tmp_path / "data/tokens.json"
    assert kept_tokens(path) == kept_tokens(path) != kept_tokens(tmp_path / "other.json")
    assert path.stat().st_mode & 0o777 == 0o600
    path.write_text("{")
    with pytest.raises(InputError, match="damaged"):
        kept_tokens(path)


def test_start_needs_a_folder(tmp_path):
    assert "is not a folder" in voiceapp("start", tmp_path / "none", status=2).stderr
