"""Find the ruled tables of a PDF page, as the closed cells in a picture of it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

import numpy as np
from scipy import ndimage

from voiceapp.documents.readers.colours import CONTRAST
from voiceapp.documents.readers.pdf.ink import Picture
from voiceapp.documents.readers.pdf.layout import Box, Cell, Run, lines_of, runs_of, text_of

_NEAR = 5.0  # The points between edges that are one rule.
_MOST_CELLS = 5_000  # On a page.
_MOST_CELL_WORDS = 150  # More is a page laid out in boxes.


def runs_with_tables(words: list[Run], ground: Picture) -> list[Run]:
    """Join words into runs. Each ruled table becomes one run that holds its cells."""
    tables = []
    for boxes in _adjoining(_cells(ground)):
        held: defaultdict[Box, list[Run]] = defaultdict(list)
        edges = np.array(boxes)
        rest: list[Run] = []
        for word in words:
            x, y = word.centre
            inside = np.flatnonzero(
                (edges[:, :2] <= (x, y)).all(axis=1) & (edges[:, 2:] >= (x, y)).all(axis=1)
            )
            (held[boxes[inside[0]]] if len(inside) else rest).append(word)
        if table := _table(boxes, held):
            tables.append(table)
            words = rest
    return runs_of(words) + tables


def _cells(ground: Picture) -> list[Box]:
    """The boxes that lines or changes of colour close in, the smallest first."""
    if sum(ground.marked_rows) < 6 * ground.scale:
        return []
    shade = np.minimum.reduce([ground.pixels[..., at] for at in range(3)]).astype(np.int16)
    edges = np.zeros(shade.shape, np.bool_)
    edges[1:] = np.abs(np.diff(shade, axis=0)) > CONTRAST / 2
    edges[:, 1:] |= np.abs(np.diff(shade, axis=1)) > CONTRAST / 2
    if edges.any(axis=1).sum() < 12 * ground.scale:
        return []
    regions, _ = ndimage.label(~edges)
    boxes = []
    for number, (rows, columns) in enumerate(ndimage.find_objects(regions), 1):
        box = Box(*(edge / ground.scale for edge in (columns.start, rows.start, columns.stop, rows.stop)))
        is_inside = rows.start and columns.start and rows.stop < len(shade) and columns.stop < shade.shape[1]
        is_roomy = min(box.right - box.left, box.bottom - box.top) > _NEAR + 1
        if is_inside and is_roomy and (regions[rows, columns] == number).mean() > 0.6:
            boxes.append(box)
    return sorted(boxes, key=lambda box: (box.right - box.left) * (box.bottom - box.top))[-_MOST_CELLS:]


def _adjoining(boxes: list[Box]) -> Iterator[list[Box]]:
    """Group the boxes that share a rule. A frame around a table shares none with its cells."""
    edges = np.array(boxes).reshape(-1, 4)
    free = np.ones(len(boxes), np.bool_)
    for first in range(len(boxes)):
        group = [first] if free[first] else []
        free[first] = False
        for at in group:
            gaps = np.maximum(edges[:, :2] - edges[at, 2:], edges[at, :2] - edges[:, 2:]).max(axis=1)
            beside = np.flatnonzero(free & (gaps > -_NEAR / 2) & (gaps < _NEAR))
            free[beside] = False
            group += beside.tolist()
        if len(group) > 1:
            yield [boxes[at] for at in sorted(group)]


def _starts(edges: list[float]) -> list[float]:
    starts: list[float] = []
    for edge in sorted(edges):
        if not starts or edge - starts[-1] > _NEAR:
            starts.append(edge)
    return starts


def _table(boxes: list[Box], held: dict[Box, list[Run]]) -> Run | None:
    tops, lefts = _starts([box.top for box in boxes]), _starts([box.left for box in held])
    if len(lefts) < 2 or len(tops) * len(lefts) > 4 * _MOST_CELLS:
        return None
    if max(map(len, held.values())) > _MOST_CELL_WORDS:
        return None
    words = [word for own in held.values() for word in own]
    size = median(word.size for word in words)
    grid: list[list[Cell]] = [[[] for _ in lefts] for _ in tops]
    gapped = 0
    for box, own in (part for each in held.items() for part in _by_column(*each, lefts)):
        lines = lines_of(runs_of(own))
        gapped += sum(len(line) > 1 and line[-1].left - line[-2].right > 3 * size for line in lines) > 1
        cell = [
            Run(text_of(line), box.left, box.right, line[0].baseline, size, all(run.is_bold for run in line))
            for line in lines
        ]
        for row, top in zip(grid, tops, strict=True):  # A merged cell stands in each place that it covers.
            for column, left in enumerate(lefts):
                if box.holds(left + _NEAR, top + _NEAR):
                    row[column] = cell
    if gapped > len(held) / 2:  # Boxes side by side, with a table in each.
        return None
    rows = [each for row in grid if any(row) for each in _unstacked(row)]
    if len(rows) < 2 and max(map(len, held.values())) > 30:
        return None
    text = " ".join(word.text for word in words)
    return Run(text, lefts[0], max(box.right for box in boxes), tops[0] + size, size, table=rows)


def _by_column(box: Box, words: list[Run], lefts: list[float]) -> list[tuple[Box, list[Run]]]:
    """Part a box over several columns if its text keeps to them, since then it only lacks their rules."""
    edges = [box.left, *(left for left in lefts if box.left + _NEAR < left < box.right - _NEAR), box.right]
    parts = [
        (box._replace(left=left, right=right), [word for word in words if left <= word.centre[0] < right])
        for left, right in pairwise(edges)
    ]
    filled = [part for part in parts if part[1]]
    are_apart = all(
        min(word.left for word in after) - max(word.right for word in before) > 0.7 * after[0].size
        for (_, before), (_, after) in pairwise(filled)
    )
    return filled if len(filled) > 1 and are_apart else [(box, words)]


def _unstacked(row: list[Cell]) -> list[list[Cell]]:
    """Part the rows of a table that is ruled only between its columns."""
    figures = [cell for cell in row[1:] if len(cell) > 1 and all(map(_is_figure, cell[len(cell) > 2 :]))]
    if not figures or len(row[0]) < len(figures[0]):
        return [row]
    tops = [line.baseline - line.size / 2 for line in figures[0]]
    firsts = [next((line for line in row[0] if 0 < line.baseline - top < line.size), None) for top in tops]
    if not all(line and not line.text[0].islower() for line in firsts):
        return [row]
    spans = zip([-np.inf, *tops[1:]], [*tops[1:], np.inf], strict=True)
    return [[[line for line in cell if top < line.baseline <= end] for cell in row] for top, end in spans]


def _is_figure(line: Run) -> bool:
    return len(line.text.split()) <= 5 and bool(re.match(r"\W?\d|free|closed", line.text, re.I))
