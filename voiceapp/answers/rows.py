"""Say a table's row: its name, and the columns that were asked for."""

from collections.abc import Collection, Sequence

from voiceapp.answers.kinds import has_wanted
from voiceapp.answers.page import Line, Page
from voiceapp.documents.outline import as_sentence
from voiceapp.index.lexical import stem_keys
from voiceapp.text.details import MONEY
from voiceapp.understanding.kinds import Wanted

Cell = tuple[str, str]  # Its label and its text.


def say_row(cells: Sequence[Cell]) -> str:
    """As in "Monthly pass: regular price $48, reduced price $24."."""
    (label, name), *others = cells
    if not others:
        return as_sentence(f"{label}: {name}" if label else name)
    subject = name if any(map(str.isalpha, name)) else f"{label} {name}".strip()
    return as_sentence(
        f"{subject}: " + ", ".join(f"{_lowered(label)} {text}".strip() for label, text in others)
    )


def columns_asked(
    page: Page, place: int, wanted: Wanted, asked: Collection[int]
) -> tuple[list[Cell], list[int]]:
    """The cells to say of one row, and the place of any sentence that explains why that column applies."""
    line = page.lines[place]
    name, *others = line.block.cells
    # A cell that the caller named is part of the row's name, as the day is in "Hilltop, Saturday, 9 to 1".
    naming = [cell for cell in others if not stem_keys(cell[1]).isdisjoint(asked)]
    values = [cell for cell in others if cell not in naming]
    if len(values) < 2:
        return [name, *others], []
    common = frozenset.intersection(*(stem_keys(label) for label, _ in values)) | stem_keys(name[1])
    marks = {cell: stem_keys(cell[0]) - common for cell in values}
    named = {cell: marks[cell].intersection(asked) for cell in values}
    # "Member price" names one column, though it shares a word with "Hourly price".
    if chosen := [
        cell for cell, own in named.items() if own and not any(own < each for each in named.values())
    ]:
        return [name, *naming, *chosen], []
    left_over = set(asked) - stem_keys(f"{page.title} {line.text}")
    for other, sentence in enumerate(page.lines):
        if explained := [cell for cell in values if _explains(sentence, marks[cell], left_over)]:
            return [name, *naming, *explained], [other]
    return [name, *naming, *([cell for cell in values if _is_wanted(cell[1], wanted)] or values)], []


def _explains(line: Line, label: frozenset[int], asked: set[int]) -> bool:
    """As "Reduced prices are for students" ties a student's question to the column "Reduced price"."""
    held = stem_keys(line.text)
    return bool(label) and not line.is_row and label <= held and not held.isdisjoint(asked)


def _is_wanted(text: str, wanted: Wanted) -> bool:
    return bool(has_wanted(wanted, text)) and not (wanted is Wanted.COUNT and MONEY.search(text))


def _lowered(label: str) -> str:
    return label[0].lower() + label[1:] if label[1:2].islower() and label[1:].islower() else label
