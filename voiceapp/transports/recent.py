"""A bounded table of facts about the latest calls."""

from typing import TypeVar

V = TypeVar("V")


class RecentCalls(dict[str, V]):
    """Maps a call's id to a value that is asked for soon or never, so the oldest entries are dropped."""

    def __init__(self, capacity: int = 1000) -> None:
        super().__init__()
        self._capacity = capacity

    def __setitem__(self, call_id: str, value: V) -> None:
        super().__setitem__(call_id, value)
        if len(self) > self._capacity:
            del self[next(iter(self))]
