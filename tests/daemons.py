"""Run Kamailio, nginx and the baresip softphone on loopback, for as long as a test needs them."""

import os
import shutil
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.serving import free_port
from tests.sounds import join, silence
from tests.transports.sip.phone import Phone
from voiceapp.audio.files import write_wav
from voiceapp.audio.pcm import Audio


def program(name: str, package: str) -> str:
    return shutil.which(name) or shutil.which(name, path="/usr/sbin") or pytest.skip(f"Install {package}.")


@contextmanager
def running(folder: Path, *command: str | Path, grace_s: float = 0) -> Iterator[Path]:
    """Yield the program's log, which a failing test shows."""
    path = folder / f"{Path(command[0]).name}.log"
    with path.open("wb") as log:
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
        )
    try:
        yield path
    finally:
        if grace_s:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(grace_s)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)  # With the children that it forked.
        process.wait()
        print(path.read_text(errors="replace"))


@contextmanager
def kamailio(folder: Path, config: str, port: int) -> Iterator[Path]:
    (folder / "kamailio.cfg").write_text(config)
    command = program("kamailio", "kamailio"), "-DD", "-E", "-f", folder / "kamailio.cfg", "-Y", folder
    with running(folder, *command) as log:
        with Phone(port) as phone:
            phone.request("OPTIONS")
        yield log


@contextmanager
def softphone(folder: Path, uri: str, says: Audio, srtp: bool = False) -> Iterator[Path]:
    """baresip dials, and says `says`. It saves what it hears as dump-*-dec.wav."""
    baresip = program("baresip", "baresip-core")
    write_wav(folder / "says.wav", join(says, silence(90)).resampled(8000))
    settings = [
        f"sip_listen 127.0.0.1:{free_port()}",
        "net_interface 127.0.0.1",
        f"module_path {Path(baresip).resolve().parents[1] / 'lib/baresip/modules'}",
        *(f"module {name}.so" for name in ("g711", "aufile", "aubridge", "sndfile", "srtp")),
        *(f"module_app {name}.so" for name in ("account", "menu")),
        "audio_source aufile,says.wav",
        "audio_player aubridge,nowhere",
        "audio_alert aubridge,nowhere-else",
    ]
    (folder / "config").write_text("\n".join([*settings, ""]))
    (folder / "accounts").write_text(f"<sip:caller@127.0.0.1>;regint=0{';mediaenc=srtp-mand' * srtp}\n")
    with running(folder, baresip, "-4", "-f", folder, "-e", f"/dial {uri}", grace_s=5) as log:
        yield log
