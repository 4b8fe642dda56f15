"""What the operator should know after reading: which files gave no text, and which very little."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from pathlib import Path
from secrets import token_hex

from voiceapp.documents.document import Batch, Role

log = logging.getLogger(__name__)

_FILE, _VERSION = "reading.json", 1
_FEWEST_WORDS = 8  # Less than one ordinary sentence.
_MOST_NAMED = 10
_skipped: ContextVar[dict[str, str]] = ContextVar("skipped")


@dataclass(frozen=True)
class Report:
    skipped: dict[str, str] = field(default_factory=dict)  # By path or URL: the cause and the cure.
    thin: dict[str, int] = field(default_factory=dict)  # By path or URL: its few words, counted.

    def summary(self) -> list[str]:
        kinds = {"No text": list(self.skipped), "Very little text": list(self.thin)}
        lines = [f"{kind} came from {_some(names)}." for kind, names in kinds.items() if names]
        return [*lines, "To see what is read from a file, run: voiceapp show FILE"] if lines else []

    def write(self, index: Path) -> None:
        draft = index / f"{_FILE}.{token_hex(4)}"
        try:
            draft.write_text(json.dumps({"version": _VERSION, **asdict(self)}, indent=1), encoding="utf-8")
            draft.replace(index / _FILE)
        except OSError as error:  # The index itself is whole.
            log.warning("Cannot list the skipped files in %s: %s; make room.", index, error.strerror)

    @classmethod
    def read(cls, index: Path) -> "Report":
        """The report of an index's last build. It is empty if the index has none that can be read."""
        try:
            stored = json.loads((index / _FILE).read_bytes())
            if stored["version"] == _VERSION:
                return cls(dict(stored["skipped"]), dict(stored["thin"]))
        except (OSError, ValueError, KeyError, TypeError):
            log.debug("%s has no report.", index, exc_info=True)
        return cls()


def skip(source: object, reason: object, quietly: bool = False) -> None:
    """Note that a file or address gave no text, and warn of it."""
    _skipped.get({})[str(source)] = str(reason)
    if not quietly:
        log.warning("Skipped %s: %s.", source, reason)


@contextmanager
def noting_skips() -> Iterator[dict[str, str]]:
    skipped: dict[str, str] = {}
    token = _skipped.set(skipped)
    try:
        yield skipped
    finally:
        _skipped.reset(token)


def thin_sources(batches: Mapping[str, Batch]) -> dict[str, int]:
    counts = {origin: _word_count(batch) for origin, batch in batches.items() if batch.documents}
    # A page's origin is the addresses that led to it, and then its own.
    return {
        origin.split(" ")[-1] if "://" in origin else origin: count
        for origin, count in counts.items()
        if count < _FEWEST_WORDS
    }


def _word_count(batch: Batch) -> int:
    blocks = (block for each in batch.documents for section in each.sections for block in section.blocks)
    return sum(block.text.count(" ") + 1 for block in blocks if block.role is not Role.LINK)


def _some(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
