"""The manual's examples run, and its commands and links exist."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command

from voiceapp.call.config import read_config
from voiceapp.cli import app
from voiceapp.fixes.file import FixFile
from voiceapp.fixes.fix import Kind

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "models/README.md", *sorted(ROOT.glob("docs/*.md"))]


def found(pattern):
    return [
        pytest.param(page, match, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, match in enumerate(re.findall(pattern, page.read_text(encoding="utf-8"), re.M | re.S))
    ]


@pytest.mark.parametrize(("page", "code"), found(r"^```python\n(.*?)^```"))
def test_a_python_example_runs(page, code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(("page", "text"), found(r"^```toml\n(.*?)^```"))
def test_a_settings_example_is_read(page, text, tmp_path):
    (tmp_path / "settings.toml").write_text(text, encoding="utf-8")
    if "[[fix]]" in (tmp_path / "settings.toml").read_text(encoding="utf-8"):
        assert {each.kind for each in FixFile(tmp_path / "settings.toml").current().fixes} == set(Kind)
    else:
        assert read_config(tmp_path / "settings.toml") != read_config(None)


@pytest.mark.parametrize(("page", "line"), found(r"^(?: {3,}|\$ )?(?:voiceapp|scripts/run) ([a-z]+ [^\n]*)"))
def test_a_command_takes_the_options_shown(page, line):
    command, arguments = get_command(app), shlex.split(line.rstrip("\\"), comments=True)
    while hasattr(command, "commands"):
        command = command.commands[arguments.pop(0)]
    known = {name for parameter in command.params for name in (*parameter.opts, *parameter.secondary_opts)}
    assert {each.split("=")[0] for each in arguments if each.startswith("--")} <= known


@pytest.mark.parametrize(("page", "target"), found(r"\]\((?!https?:)([^)#]+)"))
def test_a_link_leads_somewhere(page, target):
    assert (page.parent / target).exists()
