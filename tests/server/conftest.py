import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.server.test_pages import FLAGS
from tests.web import TOKEN, WAIT_S


@pytest.fixture(scope="module")
def chromium():
    if not (program := shutil.which("chromium")):
        pytest.skip("needs the system package chromium")
    expect.set_options(timeout=WAIT_S * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def page(chromium):
    faults = []

    def check(request):
        if TOKEN in request.url or not request.url.startswith("http://127.0.0.1:"):
            faults.append(request.url)

    with chromium.new_context() as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", check)
        yield page
    assert not faults
