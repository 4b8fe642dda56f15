"""Extract a PDF page's text in fragments, each with its place and its font."""

import ctypes
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from pypdfium2 import raw

from voiceapp.documents import limits
from voiceapp.documents.readers.pdf.layout import Box, Run

_WORD = re.compile(r"[^\s\x02\ufffe]+[\x02\ufffe]?")  # Those two stand for a hyphen at a line's end.
_LIGATURE = re.compile("[\ufb00-\ufb06]")
_BOLD = re.compile(rb"bold|black|heavy|demi|-medi|bx\d|cmb\d", re.I)
_MONOSPACED = re.compile(rb"mono|courier|consol|tt\d\d?$|nimbusmon", re.I)
# Symbol fonts keep their ticks and boxes in the place of letters, or 0xF000 above them.
_SYMBOLS = {
    rb"wingdings[ -]?2": dict(zip("OPQRST£", "✗✓☒☑☒☒☐", strict=True)),
    rb"wingdings(?![ -]?3)": dict(zip("ûüýþxo¨q", "✗✓☒☑☒☐☐❑", strict=True)),
    rb"dingbats": dict(zip("345678oq", "✓✔✕✖✗✘❏❑", strict=True)),
}
_TURNS = ((1, 0), (0, 1), (-1, 0), (0, -1))  # The cosine and sine of each quarter turn.


@dataclass(frozen=True)
class Frame:
    """A page turned so that its text is upright, and measured from the top left."""

    bounds: Sequence[float]
    turns: int

    def box(self, left: float, bottom: float, right: float, top: float) -> Box:
        page, own = self._page, self._turned(left, bottom, right, top)
        return Box(own.left - page.left, own.top - page.top, own.right - page.left, own.bottom - page.top)

    @cached_property
    def _page(self) -> Box:
        return self._turned(*self.bounds)

    def _turned(self, left: float, bottom: float, right: float, top: float) -> Box:
        cos, sin = _TURNS[self.turns]
        xs = left * cos + bottom * sin, right * cos + top * sin
        ys = left * sin - bottom * cos, right * sin - top * cos
        return Box(min(xs), min(ys), max(xs), max(ys))


@dataclass(slots=True)
class Fragment:
    """A word, or the part of one that one text object draws."""

    run: Run
    box: Box  # Around its ink.
    owner: int  # The address of its text object.
    is_upright: bool


class _Type(NamedTuple):
    size: float
    degrees: float
    is_bold: bool
    is_code: bool
    symbols: dict[int, str]


def address(pointer: Any) -> int:
    return ctypes.addressof(pointer.contents) if pointer else 0


def fragments_of(page: Any, text_page: Any, frame: Frame | None = None) -> tuple[Frame, list[Fragment]]:
    limits.check_count(text_page.count_chars(), limits.PDF_PAGE_CHARACTERS, "characters on one page")
    # By character, since the page's text as a whole does not line up with their numbers.
    codes = (raw.FPDFText_GetUnicode(text_page.raw, at) for at in range(text_page.count_chars()))
    text = "".join(chr(code) if 0 < code < 0x110000 else " " for code in codes)
    spans = list(_spans(text_page, text))
    types = {owner: _type(text_page, at) for owner, at in {owner: at for at, _, owner in spans}.items()}
    turns = Counter(round(types[owner].degrees / 90) % 4 for _, _, owner in spans)
    frame = frame or Frame(
        page.get_bbox(), max(turns, key=turns.__getitem__, default=page.get_rotation() // 90)
    )
    fragments = []
    x, y = ctypes.c_double(), ctypes.c_double()
    for start, end, owner in spans:
        size, degrees, is_bold, is_code, symbols = types[owner]
        raw.FPDFText_GetCharOrigin(text_page.raw, start, x, y)
        origin = frame.box(x.value, y.value, x.value, y.value)
        right = frame.box(*text_page.get_charbox(end - 1, loose=True)).right
        first, last = text_page.get_charbox(start), text_page.get_charbox(end - 1)
        box = frame.box(*map(min, first[:2], last[:2]), *map(max, first[2:], last[2:]))
        if not math.isfinite(sum(box) + origin.left + origin.top + right + size):
            continue
        word = _letters(text[start:end].translate(symbols))
        run = Run(word, origin.left, right, origin.top, round(size, 1) or 1, is_bold, is_code)
        run.is_attached = start > 0 and not text[start - 1].isspace()
        fragments.append(Fragment(run, box, owner, abs((degrees - 90 * frame.turns + 180) % 360 - 180) < 8))
    return frame, fragments


def _spans(text_page: Any, text: str) -> Iterator[tuple[int, int, int]]:
    def owner(at: int) -> int:
        return address(raw.FPDFText_GetTextObject(text_page.raw, at))

    for found in _WORD.finditer(text):
        start, end = found.span()
        current = owner(start)
        if owner(end - 1) != current:
            for at in range(start + 1, end):
                if (following := owner(at)) not in (current, 0):
                    yield start, at, current
                    start, current = at, following
        yield start, end, current


def _letters(text: str) -> str:
    text = _LIGATURE.sub(lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    return text.replace("\x02", "-").replace("\ufffe", "-")


def _type(text_page: Any, at: int) -> _Type:
    matrix, name = raw.FS_MATRIX(), ctypes.create_string_buffer(128)
    raw.FPDFText_GetMatrix(text_page.raw, at, matrix)
    raw.FPDFText_GetFontInfo(text_page.raw, at, name, len(name), None)
    size = abs(raw.FPDFText_GetFontSize(text_page.raw, at)) * math.hypot(matrix.a, matrix.b)
    symbols = next((each for font, each in _SYMBOLS.items() if re.search(font, name.value, re.I)), {})
    return _Type(
        size,
        math.degrees(math.atan2(matrix.b, matrix.a)) if math.isfinite(size) else 0,
        bool(_BOLD.search(name.value)),
        bool(_MONOSPACED.search(name.value)),
        {ord(letter) + offset: symbol for letter, symbol in symbols.items() for offset in (0, 0xF000)},
    )
