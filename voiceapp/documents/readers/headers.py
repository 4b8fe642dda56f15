"""Recognise a table's header by its words alone, where no markup or merged cell shows it."""

import re
from collections.abc import Sequence

from voiceapp.documents.notes import without_note_marks
from voiceapp.documents.ticks import ticks_in

VALUE = re.compile(r"\d|^(?:yes|no|free|closed)$", re.I)
_YEAR_OR_AGE = re.compile(r"(?:19|20)\d\d(?:[-/–]\d+)?|[A-Z][a-z]+ \(?\d[\d +–-]*\)?|\d+ [a-z]{3,}s?")
_MOST_LABEL_WORDS = 5
_ROWS_EXAMINED = 50


def is_value(text: str) -> bool:
    """Whether a cell holds a figure, a tick or the like, as a label would not. A year or an age may label."""
    text = without_note_marks(text)
    return bool(ticks_in(text) or (VALUE.search(text) and not _YEAR_OR_AGE.fullmatch(text)))


def two_row_labels(rows: Sequence[Sequence[str]]) -> list[str]:
    """The columns' labels if the first two rows hold them together, or else none.

    The upper row names groups of columns, as "Price" does "Adult" and "Child", or the lower one gives units.
    """
    if len(rows) < 3 or not 1 < len(rows[0]) == len(rows[1]):
        return []
    upper, lower, *data = rows[:_ROWS_EXAMINED]
    if any(is_value(cell) or len(cell.split()) > _MOST_LABEL_WORDS for cell in (*upper, *lower)):
        return []
    if not upper[1] or len(set(upper)) == 1 or _is_band(lower):
        return []
    has_groups = len(set(filter(None, upper[1:]))) < len(upper) - 1
    # A name under a label, or under a full row of labels, begins a row of data.
    if lower[0] and not (has_groups and upper[0] in ("", lower[0])):
        return []
    columns = ([row[at] for row in data if any(row[at : at + 1])] for at in range(1, len(lower)) if lower[at])
    if not any(column and all(map(is_value, column)) for column in columns):
        return []
    labels, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or (group if below else "")
        labels.append(stacked_label(group, below))
    # A name that is centred over its group stands in no certain column, and then labels come out twice.
    named = list(filter(None, labels))
    return labels if len(set(named)) == len(named) else []


def stacked_label(upper: str, lower: str) -> str:
    """A column's label from two rows of a header. A cell that is merged across both is said once."""
    return upper if upper == lower else f"{upper} {lower}".strip()


def _is_band(row: Sequence[str]) -> bool:
    """Whether a row only heads a part of the table. A unit in brackets does not."""
    texts = set(filter(None, row))
    return len(texts) == 1 and not texts.pop().startswith("(")
