"""Cache expanded rules within a memory budget (SRI [0022]-[0027])."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar, cast
from weakref import WeakValueDictionary, ref

from voiceapp.settings import AsrOptions


class Sized(Protocol):
    @property
    def size_bytes(self) -> int: ...


T = TypeVar("T", bound=Sized)


@dataclass(frozen=True)
class GrammarStats:
    """How many rules and files were expanded and evicted so far, and what those in memory take."""

    expansions: int
    evictions: int
    resident_bytes: int


class _Owned(NamedTuple):
    owner: ref[object]
    key: Hashable


class Store:
    """A cache that drops the least recently entered part when it is over budget.

    Hypotheses hold what they are inside of, so a dropped part is freed only when the last of them
    is pruned, and until then it is found again. The budget therefore never changes a result.
    """

    def __init__(self, budget_bytes: int = round(AsrOptions.grammar_memory_mb * 2**20)) -> None:
        self._budget_bytes = budget_bytes
        self._kept: OrderedDict[Hashable, Sized] = OrderedDict()
        self._alive: WeakValueDictionary[Hashable, Sized] = WeakValueDictionary()
        self._kept_bytes = self._expansions = self._evictions = 0
        self._lock = threading.Lock()
        self._has_orphans = False

    def enter(self, key: Hashable, expand: Callable[[], T], owner: object = None) -> T:
        """The part called `key`, expanded now unless it is in memory.

        The parts of an `owner` are dropped once it is gone, since those of an index hold its files open.
        """
        if owner is not None:
            key = _Owned(ref(owner, self._note_orphans), key)
        with self._lock:
            if self._has_orphans:
                self._drop_orphans()
            if (part := self._kept.get(key)) is not None:  # A search enters hundreds for each utterance.
                self._kept.move_to_end(key)
                return cast(T, part)
            part = self._alive.get(key)
        fresh = expand() if part is None else part  # Unlocked: a slow file must not stall other calls.
        with self._lock:
            self._expansions += part is None
            part = self._alive.setdefault(key, fresh)
            if key not in self._kept:
                self._kept[key] = part
                self._kept_bytes += part.size_bytes
            # One that can never fit goes first, so that it does not push out all the others.
            self._kept.move_to_end(key, last=part.size_bytes <= self._budget_bytes)
            while self._kept_bytes > self._budget_bytes:
                self._kept_bytes -= self._kept.popitem(last=False)[1].size_bytes
                self._evictions += 1
        return cast(T, part)

    def _note_orphans(self, _: object) -> None:
        self._has_orphans = True  # No more than this: the collector may call it while the lock is held.

    def _drop_orphans(self) -> None:
        self._has_orphans = False
        for key in [key for key in self._kept if isinstance(key, _Owned) and key.owner() is None]:
            self._kept_bytes -= self._kept.pop(key).size_bytes

    @property
    def stats(self) -> GrammarStats:
        with self._lock:
            resident_bytes = sum(part.size_bytes for part in self._alive.values())
            return GrammarStats(self._expansions, self._evictions, resident_bytes)
