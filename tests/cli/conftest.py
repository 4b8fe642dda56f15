from pathlib import Path

import pytest

from tests.sounds import join, silence, speech
from voiceapp.audio.files import write_wav


@pytest.fixture(scope="session")
def dog_question(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A recording that permits/dog-licenses.md answers."""
    path = tmp_path_factory.mktemp("recordings") / "dog.wav"
    write_wav(path, join(silence(0.3), speech("How much does a dog license cost?"), silence(0.3)))
    return path


@pytest.fixture
def no_devices(tmp_path: Path) -> dict[str, str]:
    """The environment of a machine without a sound card, whatever this one has."""
    # PortAudio aborts if ALSA's configuration names no device at all, so it names one that is absent.
    (tmp_path / "alsa.conf").write_text("pcm.absent { type hw; card 99 }\n")
    return {"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf"), "PULSE_SERVER": f"unix:{tmp_path}/none"}


@pytest.fixture
def no_portaudio(tmp_path: Path) -> dict[str, str]:
    """The environment of a machine where sounddevice cannot find PortAudio."""
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(
        "import ctypes.util\n"
        "find = ctypes.util.find_library\n"
        "ctypes.util.find_library = lambda name: None if 'portaudio' in name else find(name)\n"
    )
    return {"PYTHONPATH": str(tmp_path / "site")}
