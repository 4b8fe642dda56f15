import pytest

from tests.server.browsers import chromium, watched
from tests.web import TOKEN


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("browser")) as browser:
        yield browser


@pytest.fixture
def page(browser):
    faults = []

    def check(request):
        if TOKEN in request.url or not request.url.startswith("http://127.0.0.1:"):
            faults.append(request.url)

    with browser.new_context() as context:
        page = watched(context.new_page(), faults)
        page.on("request", check)
        yield page
    assert not faults
