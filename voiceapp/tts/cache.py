"""Keep synthesized speech on disk, within a budget, for all the processes that share a cache folder."""

import hashlib
import logging
import os
import shutil
import struct
import time
import zlib
from contextlib import suppress
from pathlib import Path
from secrets import token_hex

import numpy as np

from voiceapp.audio.pcm import Audio
from voiceapp.tts.normalize.spoken_form import spoken_form

log = logging.getLogger(__name__)

BUDGET_BYTES = 256 * 2**20
_VERSION = 1  # Raise it when the file's layout changes, or when the same voice and words sound different.
_HEADER = struct.Struct("<II")  # The sample rate and a checksum. Samples of 16 bits follow.
_FULL_SCALE = 32767
_SPARE_BYTES = 256 * 2**20  # The last of a disk is left to the call log and the index.
_SWEEPS_PER_BUDGET = 16
_RETRY_S = 300.0


class SpeechCache:
    """One file for each voice, speed and spoken text. Those that were used longest ago go first.

    `voice` is a fingerprint of all that decides the sound. A fault of the disk only makes a miss.
    Files appear whole, by renaming, so no locks are needed.
    """

    def __init__(self, folder: Path, voice: str, budget_bytes: int = BUDGET_BYTES) -> None:
        self._folder = folder
        self._voice = voice
        self._budget_bytes = budget_bytes
        self._room_bytes = 0  # What may be written before the folder is measured again.
        self._retry_at: float | None = None

    @property
    def is_writable(self) -> bool:
        """False for a while after a write has failed."""
        return self._retry_at is None or time.monotonic() > self._retry_at

    def get(self, text: str, speed: float) -> Audio | None:
        path = self._path(text, speed)
        try:
            content = path.read_bytes()
            rate_hz, _ = _HEADER.unpack_from(content)
        except (OSError, struct.error):
            return None
        pcm = content[_HEADER.size :]
        if not content.startswith(_header(rate_hz, pcm)):  # A power cut can leave a file short.
            return None
        with suppress(OSError):
            os.utime(path)
        return Audio(np.frombuffer(pcm, "<i2") / np.float32(_FULL_SCALE), rate_hz)

    def put(self, text: str, speed: float, audio: Audio) -> None:
        if not self.is_writable:
            return
        pcm = np.round(audio.samples.clip(-1, 1) * _FULL_SCALE).astype("<i2").tobytes()
        path = self._path(text, speed)
        draft = path.with_suffix(f".{token_hex(4)}.speech")  # One that a crash leaves is swept in its turn.
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if shutil.disk_usage(self._folder).free < _SPARE_BYTES:
                raise OSError("the disk is nearly full")
            draft.write_bytes(_header(audio.sample_rate_hz, pcm) + pcm)
            draft.replace(path)
            self._room_bytes -= _HEADER.size + len(pcm)
            if self._room_bytes < 0:
                self._sweep()
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            if self._retry_at is None:
                log.warning(
                    "Cannot keep speech in %s: %s. Calls still work, but take more processor time. "
                    "Check that folder and its disk, or set VOICEAPP_CACHE to another folder.",
                    self._folder,
                    error.strerror or error,
                )
            self._retry_at = time.monotonic() + _RETRY_S

    def _sweep(self) -> None:
        """Delete the oldest files, until there is room for all that is written before the next sweep."""
        self._room_bytes = self._budget_bytes // _SWEEPS_PER_BUDGET
        files, total_bytes = [], self._room_bytes
        for path in self._folder.glob("*.speech"):
            with suppress(FileNotFoundError):  # Another process is sweeping too.
                status = path.stat()
                files.append((status.st_mtime_ns, status.st_size, path))
        for _, size, path in sorted(files, reverse=True):
            total_bytes += size
            if total_bytes > self._budget_bytes:
                path.unlink(missing_ok=True)

    def _path(self, text: str, speed: float) -> Path:
        key = ascii((_VERSION, self._voice, round(float(speed), 3), spoken_form(text)))
        return self._folder / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.speech"


def _header(rate_hz: int, pcm: bytes) -> bytes:
    return _HEADER.pack(rate_hz, zlib.crc32(pcm, rate_hz))
