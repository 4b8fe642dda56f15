import pytest

from tests.serving import serving


@pytest.fixture(scope="session")
def peer_server(sample_index, tmp_path_factory):
    settings = tmp_path_factory.mktemp("peers") / "settings.toml"
    settings.write_text('operator = "+15550100"\n[limits]\nmax_calls = 2\n')
    with serving(sample_index, "--settings", settings, listeners=("wyoming", "vosk")) as server:
        yield server


@pytest.fixture
def server(peer_server):
    """Whatever a test does, the lines must be free afterwards."""
    yield peer_server
    peer_server.wait_until(lambda: peer_server.active_calls == 0)
