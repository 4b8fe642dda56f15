"""A program written against a release's public API keeps working."""

import subprocess
import sys
from pathlib import Path

from tests.sounds import silence, speech
from voiceapp.audio.files import write_wav


def test_a_program_for_the_first_release_runs(tmp_path):
    write_wav(tmp_path / "question.wav", speech("When does the island ferry sail?"))
    write_wav(tmp_path / "order.wav", speech("One orange juice, please."))
    write_wav(tmp_path / "silence.wav", silence(1))
    program = Path(__file__).with_name("program_5bee234.py")
    done = subprocess.run([sys.executable, program], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "All of it works.\n", done.stderr
