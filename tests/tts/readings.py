"""Tables of written and spoken forms."""

from collections.abc import Callable

import pytest


def readings(table: str) -> Callable:
    """One case for each `written => spoken` line."""
    rows = [line.strip().split(" => ") for line in table.strip().splitlines()]
    return pytest.mark.parametrize(("written", "spoken"), rows, ids=[row[0] for row in rows])
