"""Save what callers say, for --record."""

import logging
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from voiceapp.audio.files import write_wav
from voiceapp.audio.pcm import Audio
from voiceapp.call.loop import Exchange
from voiceapp.call.switchboard import Line, Observer
from voiceapp.errors import InputError

log = logging.getLogger(__name__)

_MOST_WAITING = 100


class Recorder(Observer):
    """Saves each utterance as CALL-NUMBER.wav, on a thread, so that a slow or full disk harms no call."""

    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot record into {folder}: {error.strerror}. Name another folder.") from None
        self._folder = folder
        self._counts: Counter[str] = Counter()
        self._writer = ThreadPoolExecutor(1, "recorder")  # Python lets it finish before it exits.
        self._room = threading.Semaphore(_MOST_WAITING)

    def exchanged(self, line: Line, exchange: Exchange) -> None:
        if exchange.speech:
            self._counts[line.id] += 1
            path = self._folder / f"{line.id}-{self._counts[line.id]}.wav"
            if self._room.acquire(blocking=False):
                self._writer.submit(self._save, path, exchange.speech)
            else:
                log.warning("%s is not saved, since its disk is too slow; record on another.", path)

    def ended(self, line: Line, reason: str) -> None:
        del self._counts[line.id]

    def _save(self, path: Path, speech: Audio) -> None:
        try:
            write_wav(path, speech)
        except InputError as error:
            log.warning("recording_failed", extra={"fields": {"error": str(error)}})
            with suppress(OSError):
                path.unlink()  # A full disk leaves part of a file.
        finally:
            self._room.release()
