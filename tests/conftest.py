"""What all tests share: a cache of their own, the sample collection, --quick, and no skipping in CI."""

import os
from collections.abc import Iterator
from pathlib import Path

import pytest
from hypothesis import settings

from tests.serving import serving
from tests.web import MAX_CALLS, OPERATOR, TOKEN
from voiceapp import build_index
from voiceapp.call.agent import Agent
from voiceapp.index.cache import open_index
from voiceapp.settings import bundled, cache_folder

settings.register_profile("quick", max_examples=50, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

# What --quick leaves out, by the start of its test ids: all that needs system packages, and the slowest.
NOT_QUICK = (
    "tests/asr/",
    "tests/audio/test_devices.py",
    "tests/audio/test_echo.py",
    "tests/audio/test_formats.py",
    "tests/audio/test_turns.py",
    "tests/call/test_agent.py",
    "tests/call/test_browse.py",
    "tests/call/test_interruptions.py",
    "tests/call/test_loop.py",
    "tests/call/test_switchboard.py",
    "tests/call/test_turn_taking.py",
    "tests/cli/",
    "tests/compatibility/test_public_api.py",
    "tests/compatibility/test_stored_files.py::test_the_call_log",
    "tests/dialog/test_typed_calls.py::test_any_text",
    "tests/documents/readers/test_habits.py::test_libreoffice",
    "tests/documents/readers/test_pdf_scans.py::test_tesseract",
    "tests/documents/test_old_office.py::test_libreoffice",
    "tests/documents/test_formats.py::test_each_format_gives_the_same_answers",
    "tests/index/test_names.py::test_a_spoken",
    "tests/index/test_updates.py",
    "tests/models/test_store.py",
    "tests/routing/test_router.py",
    "tests/server/",
    "tests/test_deploy.py",
    "tests/test_service.py",
    "tests/transports/",
    "tests/tts/test_piper.py",
    "tests/tts/test_system.py",
    "tests/tts/test_voice.py",
    "tests/understanding/test_whole_calls.py",
)


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="Leave out slow tests and those of system packages."
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        config.hook.pytest_deselected(items=[item for item in items if item.nodeid.startswith(NOT_QUICK)])
        items[:] = [item for item in items if not item.nodeid.startswith(NOT_QUICK)]


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    """Keep indexes out of the user's cache, in child processes too, but share its models."""
    models = cache_folder().absolute() / "models"
    models.mkdir(parents=True, exist_ok=True)
    cache = tmp_path_factory.mktemp("cache")
    (cache / "models").symlink_to(models, target_is_directory=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VOICEAPP_CACHE", str(cache))
        yield cache


@pytest.fixture(scope="session")
def sample_index(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """An index of the sample collection. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("sample-index")
    build_index(bundled("sample"), out=folder)
    return folder


@pytest.fixture(scope="session")
def agent(sample_index: Path) -> Agent:
    return Agent(open_index(sample_index))


@pytest.fixture(scope="session")
def web_server(sample_index, tmp_path_factory):
    """One server for all the tests of the pages and the web routes."""
    settings = tmp_path_factory.mktemp("web") / "settings.toml"
    settings.write_text(f'operator = "{OPERATOR}"\n[limits]\nmax_calls = {MAX_CALLS}\n')
    with serving(sample_index, "--settings", settings, env={"VOICEAPP_TOKEN": TOKEN}) as server:
        yield server


@pytest.fixture
def site(web_server):
    """The web server. Whatever a test does, its lines must be free afterwards."""
    yield web_server
    web_server.wait_until(lambda: web_server.active_calls == 0)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _fail_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _fail_if_skipped_in_ci((yield))


def _fail_if_skipped_in_ci(report):
    if os.environ.get("CI") and report.skipped:
        _, _, reason = report.longrepr
        report.outcome, report.longrepr = "failed", f"No test may be skipped in CI. {reason}"
    return report
