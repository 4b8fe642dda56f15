"""Run the installed `voiceapp` command in a child process, as a user would."""

import json
import os
import subprocess
import sysconfig
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROGRAM = Path(sysconfig.get_path("scripts"), "voiceapp")

_TIMEOUT_S = 900  # A first run downloads models.


@dataclass(frozen=True)
class Outcome:
    stdout: str
    stderr: str

    @property
    def turns(self) -> list[dict[str, Any]]:
        """Standard output as JSON Lines. Anything else there is an error."""
        return [json.loads(line) for line in self.stdout.splitlines()]


def voiceapp(
    *arguments: str | Path,
    status: int = 0,
    stdin: str = "",
    env: Mapping[str, str] | None = None,
    cwd: Path | None = None,
) -> Outcome:
    """Run a command, which must exit with `status` and show no traceback. `env` adds to the environment."""
    child = subprocess.run(
        [PROGRAM, *arguments],
        input=stdin,
        env={**os.environ, **(env or {})},
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        timeout=_TIMEOUT_S,
    )
    assert "Traceback" not in child.stderr, child.stderr
    assert child.returncode == status, f"Exit status {child.returncode}, not {status}:\n{child.stderr}"
    return Outcome(child.stdout, child.stderr)


def answer_id(turn: dict[str, Any]) -> str | None:
    """The document that a turn answers from, if it answers."""
    return turn["results"][0]["id"] if turn["status"] == "answer" else None
