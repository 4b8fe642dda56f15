"""The files in deploy/ that run the server as a service."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.commands import PROGRAM
from voiceapp.call.config import Limits

UNIT = (Path(__file__).parent.parent / "deploy/voiceapp.service").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="It needs systemd-analyze.")
def test_systemd_finds_nothing_wrong_with_the_unit(tmp_path):
    (unit := tmp_path / "voiceapp.service").write_text(
        UNIT.replace("/opt/voiceapp/bin/voiceapp", str(PROGRAM))
    )
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    # An unknown key is only warned of.
    assert done.returncode == 0 and unit.name not in done.stderr, done.stderr


def test_the_unit_waits_longer_than_calls_may_take_to_finish():
    assert int(re.search(r"^TimeoutStopSec=(\d+)", UNIT, re.M)[1]) >= Limits().shutdown_s + 20
