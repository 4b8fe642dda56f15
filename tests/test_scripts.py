"""What the scripts install, and when they ask. The system's programs are stand-ins that change nothing."""

import os
import pty
import shutil
import subprocess
from pathlib import Path

import pytest

STAND_INS = {
    "id": "echo 1000",
    "dpkg-query": "exit 1",
    "apt-get": "exit 1",
    "sudo": 'echo "sudo $*" >>"$(dirname "$0")/log"',
}


@pytest.mark.parametrize(
    ("arguments", "ci", "typed", "asks", "installs"),
    [
        ([], "", "y\n", True, True),
        ([], "", "\n", True, False),
        ([], "", None, False, True),
        ([], "true", "n\n", False, True),
        (["--quick"], "true", "y\n", False, False),
    ],
    ids=["yes", "just Enter", "no terminal", "CI", "quick"],
)
def test_a_person_at_a_terminal_is_asked_first(tmp_path, arguments, ci, typed, asks, installs):
    scripts = shutil.copytree(Path(__file__).parent.parent / "scripts", tmp_path / "scripts")
    with (scripts / "setup.sh").open("a") as setup:
        setup.write("set_up() { exit 0; }\n")
    for name, body in {**STAND_INS, "log": ""}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    keyboard, terminal = pty.openpty()
    with open(keyboard, "wb", buffering=0) as keys, open(terminal, "rb") as stdin:  # noqa: PTH123
        keys.write((typed or "").encode())
        done = subprocess.run(
            [scripts / "test", *arguments],
            stdin=stdin if typed else subprocess.DEVNULL,
            env={"PATH": f"{tmp_path}{os.pathsep}{os.defpath}", "CI": ci},
            capture_output=True,
            text=True,
            timeout=30,
        )
    assert done.returncode == 0, done.stderr
    assert ("as root? [y/N]" in done.stderr) == asks
    assert not asks or "chromium" in done.stderr.partition("[y/N]")[0]
    log = (tmp_path / "log").read_text()
    assert ("apt-get install" in log, "sudo" in log) == (installs, installs)


@pytest.mark.parametrize(
    ("line", "extra"),
    [
        ("serve --sip 5070", "sip"),
        ("serve x --sip-register=sip:1@pbx", "sip"),
        ("start x --sip 5070", "sip"),
        ("serve", ""),
    ],
)
def test_run_installs_the_sip_library_when_it_is_needed(tmp_path, line, extra):
    scripts = shutil.copytree(Path(__file__).parent.parent / "scripts", tmp_path / "scripts")
    with (scripts / "setup.sh").open("a") as setup:
        setup.write('set_up() { printf %s "$1"; exit 0; }\n')
    assert subprocess.check_output([scripts / "run", *line.split()], text=True) == extra
