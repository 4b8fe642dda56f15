"""A private PulseAudio daemon that stands in for a microphone and a speaker.

    with pulse_audio() as pulse, pulse.record() as recording:
        program = subprocess.Popen([...], env=pulse.env)
        pulse.wait_for_listener()
        pulse.say(question)
        reply = recording.wait_for_speech()

PortAudio finds its devices once a process, so run the program under test in a child.
"""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pytest

from voiceapp.audio.endpointer import Endpointer, Utterance
from voiceapp.audio.pcm import SPEECH_RATE_HZ, Audio, Pcm16Decoder, encode_pcm16

TIMEOUT_S = 120  # Only a failing test waits this long.

_RAW = ["--raw", "--format=s16le", "--channels=1"]
_ALSA_PLUGIN = "alsa-lib/libasound_module_pcm_pulse.so"


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + TIMEOUT_S
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.05)


class Recording:
    """What reaches the caller's ear."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._examined_samples = 0

    def audio(self) -> Audio:
        """Everything so far."""
        return Audio(Pcm16Decoder().feed(self._path.read_bytes()), SPEECH_RATE_HZ)

    def wait_for_speech(self, end_silence_s: float = 1.5) -> Audio:
        """The next prompt that has not been returned yet, once a pause has followed it."""
        endpointer = Endpointer(end_silence_s, max_utterance_s=TIMEOUT_S)
        prompts: list[Audio] = []

        def prompt_ended() -> bool:
            fresh = self.audio().samples[self._examined_samples :]
            for start in range(0, len(fresh), 1600):
                piece = fresh[start : start + 1600]
                self._examined_samples += len(piece)
                events = endpointer.feed(Audio(piece, SPEECH_RATE_HZ))
                prompts.extend(event.audio for event in events if isinstance(event, Utterance))
                if prompts:
                    return True
            return False

        wait_until(prompt_ended, "the program to speak")
        return prompts[0]


class Pulse:
    """The default microphone and speaker of any child that is given `env`."""

    def __init__(self, folder: Path, env: dict[str, str], daemon: subprocess.Popen[bytes]) -> None:
        self.env = env
        self._folder = folder
        self._daemon = daemon

    def say(self, audio: Audio) -> None:
        """Speak into the microphone, and return when done."""
        command = ["pacat", "--device=mouth", f"--rate={audio.sample_rate_hz}", "--latency-msec=500", *_RAW]
        subprocess.run(
            command, input=encode_pcm16(audio.samples), env=self.env, check=True, timeout=TIMEOUT_S
        )

    @contextmanager
    def record(self) -> Iterator[Recording]:
        command = ["parec", "--device=ear.monitor", f"--rate={SPEECH_RATE_HZ}", "--latency-msec=30", *_RAW]
        descriptor, name = tempfile.mkstemp(dir=self._folder)
        with (
            os.fdopen(descriptor, "wb") as file,
            subprocess.Popen(command, stdout=file, env=self.env) as recorder,
        ):
            try:
                wait_until(lambda: Path(name).stat().st_size, "the recording to start")
                yield Recording(Path(name))
            finally:
                recorder.terminate()

    def wait_for_listener(self) -> None:
        """Wait until a program has the microphone open."""

        def listening() -> bool:
            # PortAudio also opens the device while it probes, but never starts that stream.
            streams = self._pactl("list", "source-outputs").split("Source Output #")
            return any("ALSA" in stream and "Corked: no" in stream for stream in streams)

        wait_until(listening, "the program to open the microphone")

    def unplug(self) -> None:
        """Take both devices away."""
        self._daemon.kill()
        self._daemon.wait()

    def _pactl(self, *arguments: str) -> str:
        return subprocess.run(
            ["pactl", *arguments],
            env=self.env | {"LC_ALL": "C"},
            capture_output=True,
            text=True,
            timeout=TIMEOUT_S,
        ).stdout


def _skip_unless_installed() -> None:
    for program, package in [("pulseaudio", "pulseaudio"), ("pacat", "pulseaudio-utils")]:
        if not shutil.which(program):
            pytest.skip(f"needs the system package {package}")
    for library, package in [("libportaudio.so.2", "libportaudio2"), (_ALSA_PLUGIN, "libasound2-plugins")]:
        if not any(any(Path("/usr").glob(f"{folder}/{library}")) for folder in ("lib*", "lib/*-linux-*")):
            pytest.skip(f"needs the system package {package}")


@contextmanager
def pulse_audio() -> Iterator[Pulse]:
    _skip_unless_installed()
    # Not pytest's tmp_path, which can be too long for a socket's name.
    with tempfile.TemporaryDirectory(prefix="pulse-") as name:
        folder = Path(name)
        # Replacing ALSA's whole configuration keeps real sound cards out of the test.
        (folder / "alsa.conf").write_text("pcm.default { type pulse }\npcm.pulse { type pulse }\n")
        (folder / "client.conf").write_text("autospawn = no\n")
        # Without norewinds a null sink renders two seconds ahead, and its monitor hears that.
        (folder / "daemon.pa").write_text(
            f"load-module module-native-protocol-unix socket={folder}/socket auth-anonymous=1\n"
            "load-module module-null-sink sink_name=mouth rate=48000 norewinds=1\n"
            "load-module module-null-sink sink_name=ear rate=48000 norewinds=1\n"
        )
        env = os.environ | {
            "ALSA_CONFIG_PATH": str(folder / "alsa.conf"),
            "PULSE_CLIENTCONFIG": str(folder / "client.conf"),
            "PULSE_COOKIE": str(folder / "cookie"),
            "PULSE_RUNTIME_PATH": str(folder / "run"),
            "PULSE_SERVER": f"unix:{folder}/socket",
            "PULSE_SINK": "ear",
            "PULSE_SOURCE": "mouth.monitor",
        }
        command = ["pulseaudio", "-n", f"--file={folder}/daemon.pa", "--daemonize=no", "--exit-idle-time=-1"]
        command += ["--use-pid-file=no", "--disable-shm=yes", "--realtime=no", "--high-priority=no"]
        home = {"HOME": name, "XDG_CONFIG_HOME": name, "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/none"}
        log = folder / "log"
        with log.open("wb") as file, subprocess.Popen(command, env=env | home, stderr=file) as daemon:
            pulse = Pulse(folder, env, daemon)
            try:
                wait_until(
                    lambda: daemon.poll() is not None or "ear" in pulse._pactl("list", "short", "sinks"),
                    "PulseAudio to start",
                )
                assert daemon.poll() is None, f"PulseAudio did not start:\n{log.read_text()}"
                yield pulse
            finally:
                pulse.unplug()
