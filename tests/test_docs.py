"""The manual's examples run, and its commands and links exist, and its references match the code."""

import re
import shlex
import subprocess
import sys
from dataclasses import asdict, fields
from pathlib import Path

import pytest
from typer.main import get_command

import voiceapp
from tests import command_reference
from voiceapp.call.config import Config, Limits, read_config
from voiceapp.call.page_settings import PAGE_KEYS
from voiceapp.cli import app
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.script import Emergency
from voiceapp.fixes.file import FixFile
from voiceapp.fixes.fix import Kind
from voiceapp.understanding.examples import built_in_examples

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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], (
                name
            )


def test_the_readme_lists_every_page():
    listed = section("../README", "The manual")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in listed] == []


def test_the_reference_of_the_commands_is_current():
    written = command_reference.PAGE.read_text(encoding="utf-8")
    assert written == command_reference.reference(), "Run: python -m tests.command_reference"


def test_every_setting_is_listed():
    keys = {name.strip("[]") for name in table(section("settings", "The keys"))}
    assert keys == {"version", "greeting", *(each.name for each in fields(Config))}
    assert table(section("settings", "The callers' pages")).keys() == PAGE_KEYS.keys()
    assert table(section("settings", "Emergencies")).keys() == asdict(Emergency()).keys()
    limits = table(section("settings", "Limits"))
    assert {name: float(cells[0]) for name, cells in limits.items()} == asdict(Limits())
    assert all(f"`{name}`" in section("settings", "Example phrases") for name in built_in_examples())


def test_every_prompt_is_listed_with_its_default():
    rows = table((ROOT / "docs/prompts.md").read_text(encoding="utf-8"))
    assert {name: cells[-1] for name, cells in rows.items() if "{" not in name} == {
        name: text if isinstance(text, str) else "<br>".join(text) for name, text in asdict(Prompts()).items()
    }


@pytest.mark.parametrize(("heading", "kind"), [("A turn", "Turn"), ("A match", "Match")])
def test_every_json_field_is_listed(heading, kind):
    public = {each.name for each in fields(getattr(voiceapp, kind))} - {"kind", "delivery", "quoted"}
    assert table(section("json", heading)).keys() == public


def test_every_public_name_and_package_is_listed():
    assert [name for name in voiceapp.__all__ if f"`{name}" not in section("api", "Python")] == []
    packages = [each.parent.name for each in ROOT.glob("voiceapp/*/__init__.py")]
    assert [name for name in packages if f"`{name}`" not in section("architecture", "Packages")] == []


def section(page, heading):
    text = (ROOT / f"docs/{page}.md").read_text(encoding="utf-8")
    return text.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def table(text):
    """The cells of each row that begins with a name in backticks, by that name."""
    return {name: rest.split(" | ") for name, rest in re.findall(r"^\| `([^`]+)` \| (.*) \|$", text, re.M)}
