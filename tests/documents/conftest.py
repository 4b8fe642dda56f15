import os
import signal
import subprocess
import time
from functools import cache

import pytest


@pytest.fixture(scope="session")
def resaved(tmp_path_factory):
    """Save a file in another format with LibreOffice. Each command hands its work to one that stays open."""
    profile = tmp_path_factory.mktemp("libreoffice")
    command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless"]

    @cache
    def save(content, old, new):
        folder = tmp_path_factory.mktemp("resaved")
        (folder / f"a{old}").write_bytes(content)
        options = ["--convert-to", new[1:], "--outdir", folder, folder / f"a{old}"]
        subprocess.run([*command, *options], check=True, capture_output=True, timeout=120)
        return (folder / f"a{new}").read_bytes()

    with subprocess.Popen([*command, "--norestore"], start_new_session=True) as office:
        try:
            # It starts again after it has set up a new profile. The mark of that work goes in last.
            settings, deadline = profile / "user/registrymodifications.xcu", time.monotonic() + 60
            while not (settings.exists() and (profile / ".lock").exists()) and time.monotonic() < deadline:
                time.sleep(0.05)
            yield save
        finally:
            os.killpg(office.pid, signal.SIGKILL)
