"""One server for all the tests of the web routes."""

import pytest

from tests.serving import serving
from tests.web import MAX_CALLS, OPERATOR, TOKEN


@pytest.fixture(scope="session")
def web_server(sample_index, tmp_path_factory):
    settings = tmp_path_factory.mktemp("web") / "settings.toml"
    settings.write_text(f'operator = "{OPERATOR}"\n[limits]\nmax_calls = {MAX_CALLS}\n')
    with serving(sample_index, "--settings", settings, env={"VOICEAPP_TOKEN": TOKEN}) as server:
        yield server


@pytest.fixture
def site(web_server):
    """Whatever a test does, its lines must be free afterwards."""
    yield web_server
    web_server.wait_until(lambda: web_server.active_calls == 0)
