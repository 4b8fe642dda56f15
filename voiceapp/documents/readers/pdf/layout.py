"""Put the pieces of text on a PDF's pages into reading order, without running headers and footers."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from voiceapp.documents.notes import MARK_START

_PAGE_NUMBER = re.compile(
    r"\W*(?:page )?(?:\d{1,4}|(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3}))(?: ?(?:of|/) ?\d+)?\W*", re.I
)
_MOST_COLUMN_SPLITS = 3
CELL_GAP_EMS = 1.7
_GAP_EMS = 1.2  # Wider than a space, even in justified text.


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def inset(self, by: float) -> "Box":
        return Box(self.left + by, self.top + by, self.right - by, self.bottom - by)


@dataclass(slots=True)
class Run:
    """Words that follow each other on a line. Lengths are in points, and `baseline` grows down the page."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    is_bold: bool = False
    is_code: bool = False
    is_attached: bool = False  # No space comes before it.
    opens_cell: bool = False
    table: "list[list[Cell]] | None" = None  # The rows of the ruled table that it stands for.

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, self.baseline - self.size / 3

    def extend(self, word: "Run") -> None:
        if len(word.text) >= len(self.text):  # Not the type of a leading bullet or note mark.
            self.size, self.baseline = word.size, word.baseline
        self.text += word.text if word.text in (".", ",") else f" {word.text}"
        self.right = word.right
        self.is_bold &= word.is_bold
        self.is_code &= word.is_code


TextLine = list[Run]  # More than one where wide gaps part them, as in a table.
TextColumn = list[TextLine]
Cell = list[Run]  # Its lines.


def runs_of(words: list[Run]) -> list[Run]:
    """Join words into runs. A narrow gap parts cells too, if it ends where a wide one nearby does."""
    gaps = {id(b): (b.left - a.right) / b.size for line in lines_of(words) for a, b in pairwise(line)}
    columns = defaultdict(list)
    for word in words:
        if gaps.get(id(word), 0) > CELL_GAP_EMS:
            columns[round(word.left * 2)].append(word.baseline)
    runs: list[Run] = []
    for at, word in enumerate(words):
        opens_cell = gaps.get(id(word), 0) > 0.7 and any(
            abs(baseline - word.baseline) < 8 * word.size for baseline in columns[round(word.left * 2)]
        )
        if at and not opens_cell and follows(words[at - 1], word):
            runs[-1].extend(word)
        else:
            runs.append(replace(word, opens_cell=opens_cell))
    return runs


def follows(last: Run, word: Run) -> bool:
    size = max(last.size, word.size)
    return abs(last.baseline - word.baseline) < size / 2 and -size < word.left - last.right < _GAP_EMS * size


def text_of(line: TextLine) -> str:
    return " ".join(run.text for run in line)


def opens_note(text: str) -> bool:
    return text.startswith((MARK_START, "*", "†", "‡"))


def body_size(runs: Iterable[Run]) -> float:
    sizes: Counter[float] = Counter()
    for run in runs:
        sizes[run.size] += len(run.text)
    return max(sizes, key=sizes.__getitem__, default=10)


def reading_order(pages: list[list[Run]]) -> list[TextColumn]:
    size = body_size(run for page in pages for run in page)
    lined = [lines_of(page) for page in pages]
    for edge in (0, -1, 0, -1):  # A header or footer may have two lines.
        _drop_running(lined, edge, size)
    return [column for page in lined for column in _columns(page, _MOST_COLUMN_SPLITS) if column]


def lines_of(runs: Iterable[Run]) -> TextColumn:
    lines: TextColumn = []
    for run in sorted(runs, key=lambda run: run.baseline):
        if lines and run.baseline - lines[-1][0].baseline < 0.45 * max(run.size, lines[-1][0].size):
            lines[-1].append(run)
        else:
            lines.append([run])
    return [sorted(line, key=lambda run: run.left) for line in lines]


def _drop_running(pages: list[TextColumn], edge: int, size: float) -> None:
    """Drop running headers and footers.

    A header may name its chapter, so it is known by its position: one where most lines repeat.
    """
    places: defaultdict[int, list[TextColumn]] = defaultdict(list)
    for page in filter(None, pages):
        line, inner = page[edge], (page[1:3] if edge == 0 else page[-3:-1])
        heights = sorted(each[0].baseline for each in (line, *inner))
        stands_apart = not inner or heights[-1] - heights[0] > 1.6 * size * len(inner)
        is_content = line[0].table or opens_note(line[0].text) or _is_row(line, inner)
        if stands_apart and not is_content and line[0].size <= 1.15 * size:
            places[round(line[0].baseline / 3)].append(page)
    filled = sum(map(bool, pages))
    for group in places.values():
        texts = [text_of(page[edge]) for page in group]
        counts = Counter(map(_constant_part, texts))
        repeats = sum(count for count in counts.values() if count > 1)
        is_running = repeats > len(group) / 2 and repeats >= filled / 3
        for page, text in zip(group, texts, strict=True):
            if is_running or _PAGE_NUMBER.fullmatch(text.replace("$", "S")):
                del page[edge]


def _is_row(line: TextLine, neighbours: TextColumn) -> bool:
    """Whether a line lines up with its neighbours, and so is a table's row and no running header."""
    return (
        len(line) > 1
        and len(neighbours) > 1
        and all(
            len(other) == len(line)
            and all(
                min(abs(a.left - b.left), abs(a.right - b.right)) < 1
                for a, b in zip(line, other, strict=True)
            )
            and not any(run.text[0].islower() for run in other)
            for other in neighbours
        )
    )


def _constant_part(text: str) -> str:
    if re.match(r"(?:\d+ )?(?:chapter|appendix|part) \w+[.:]", text, re.I):
        return "chapter"
    # Sentences that differ in a figure, as on a page for each fee, are content.
    return text if text.endswith(".") else re.sub(r"\d+", "", text).strip()


def _columns(lines: TextColumn, splits: int) -> Iterator[TextColumn]:
    """Split a page into columns, in reading order.

    Lines that cross the gutter, such as a title, cut the page into bands, each read left then right.
    """
    gutter = _gutter(lines) if splits else None
    if gutter is None:
        yield lines
        return
    whole: TextColumn = []
    band: TextColumn = []
    for line in [*lines, []]:
        if line and not any(run.left < gutter < run.right for run in line):
            band.append(line)
            continue
        left = [run for each in band for run in each if run.left < gutter]
        right = [run for each in band for run in each if run.left >= gutter]
        if _is_prose(left) and _is_prose(right):
            yield whole
            yield from _columns(lines_of(left), splits - 1)
            yield from _columns(lines_of(right), splits - 1)
            whole, band = [], []
        whole += [*band, line] if line else band
        band = []
    yield whole


def _gutter(lines: TextColumn) -> float | None:
    runs = [run for line in lines for run in line]
    starts = Counter(round(run.left) for run in runs)
    candidates = [start - 2.0 for start, count in starts.most_common(8) if count > 1]
    candidates = [x for x in candidates if _is_prose([run for run in runs if run.right < x])]
    return min(candidates, key=lambda x: (sum(run.left < x < run.right for run in runs), x), default=None)


def _is_prose(runs: list[Run]) -> bool:
    """Whether runs form a column of running text.

    The cells of a table column are short, and do not run on from line to line.
    """
    if len(runs) < 2 or median(len(run.text.split()) for run in runs) < 3:
        return False
    return sum(run.text[0].islower() for run in runs) >= len(runs) / 5
