"""Find what a reader sees on a PDF page, by drawing it with and without its text.

That is one test for every way to hide text: white or clear type, a box on top, a clip, a layer turned off.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pypdfium2 import raw

from voiceapp.documents.readers.colours import CONTRAST
from voiceapp.documents.readers.pdf.layout import Box, Run
from voiceapp.documents.readers.pdf.text import Fragment, Frame, address
from voiceapp.documents.ticks import TICKED, UNTICKED

_SCALE = 2.0  # Pixels to a point.
_MOST_PIXELS = 4_000_000
_MOST_LAYERS = 4
_FORM_DEPTH = 40


@dataclass(frozen=True)
class Picture:
    pixels: NDArray[np.uint8]  # Rows, columns and colours.
    scale: float

    def place(self, box: Box) -> tuple[slice, slice]:
        left, top, right, bottom = box if min(box) >= 0 else (max(edge, 0) for edge in box)
        scale = self.scale
        return (
            slice(int(top * scale), math.ceil(bottom * scale)),
            slice(int(left * scale), math.ceil(right * scale)),
        )

    def within(self, box: Box) -> NDArray[np.int16]:
        return self.pixels[self.place(box)].astype(np.int16)

    @cached_property
    def marked_rows(self) -> list[bool]:
        """Which rows are not one even grey. Most are, on a page without its text, and need no closer look."""
        rows = self.pixels.reshape(len(self.pixels), -1)
        least, most = rows.min(axis=1), rows.max(axis=1)
        return list(((least != most) | (least != np.roll(least, 1))).tolist())

    def has_ink(self, box: Box) -> bool:
        patch = self.within(box)
        return bool(patch.size and np.abs(patch - patch[0, 0]).max() > 3 * CONTRAST)


def drawn(page: Any, scale: float = _SCALE, most_pixels: int = _MOST_PIXELS) -> Picture:
    width, height = page.get_size()
    scale = min(scale, math.sqrt(most_pixels / max(width * height, 1)), 20_000 / max(width, height, 1))
    bitmap = page.render(scale, may_draw_forms=False, force_bitmap_format=raw.FPDFBitmap_BGR)
    return Picture(bitmap.to_numpy(), scale)


def text_objects(page: Any) -> dict[int, Any]:
    return {address(each.raw): each.raw for each in page.get_objects([raw.FPDF_PAGEOBJ_TEXT], _FORM_DEPTH)}


def seen(page: Any, fragments: list[Fragment]) -> tuple[list[Fragment], Picture]:
    """The fragments that show and are not struck out, and the page without its text."""
    texts = text_objects(page)
    for text in texts.values():
        raw.FPDFPageObj_SetIsActive(text, False)
    ground = drawn(page)
    showing: set[int] = set()
    for layer in _layers(fragments, ground):
        own = [texts[owner] for owner in {each.owner for each in layer} if owner in texts]
        for text in own:
            raw.FPDFPageObj_SetIsActive(text, True)
        picture = drawn(page)
        showing.update(id(each) for each in layer if _shows(each, picture, ground))
        for text in own:
            raw.FPDFPageObj_SetIsActive(text, False)
    for text in texts.values():
        raw.FPDFPageObj_SetIsActive(text, True)
    # A searchable scan shows its words in the picture, and keeps their text invisible.
    pictured = [each for each in fragments if id(each) not in showing and ground.has_ink(each.box)]
    if len(pictured) > max(len(fragments) / 2, 2):
        return fragments, ground
    for each in pictured:  # Letters that are filled with a picture or a gradient.
        if raw.FPDFTextObj_GetTextRenderMode(texts.get(each.owner)) == raw.FPDF_TEXTRENDERMODE_CLIP:
            showing.add(id(each))
    return [each for each in fragments if id(each) in showing and not is_struck(each.run, ground)], ground


def _layers(fragments: list[Fragment], ground: Picture) -> list[list[Fragment]]:
    """Sort overlapping text into layers to draw apart, or a covered price would seem to show."""
    owned: defaultdict[int, list[Fragment]] = defaultdict(list)
    for each in fragments:
        owned[each.owner].append(each)
    layers: list[list[Fragment]] = [[] for _ in range(_MOST_LAYERS)]
    taken = np.zeros((_MOST_LAYERS, *ground.pixels.shape[:2]), np.bool_)
    for own in owned.values():
        places = [ground.place(each.box.inset(0.5)) for each in own]
        free = (at for at, used in enumerate(taken) if not any(used[place].any() for place in places))
        at = next(free, _MOST_LAYERS - 1)
        layers[at] += own
        for place in places:
            taken[at][place] = True
    return list(filter(None, layers))


def _shows(fragment: Fragment, picture: Picture, ground: Picture) -> bool:
    box = fragment.box
    if len(fragment.run.text) > 1 and box.right - box.left < 0.8 * len(fragment.run.text):
        return box.bottom - box.top > 2  # Too small to read, unless it only stands on end.
    place = ground.place(box)
    difference = np.subtract(picture.pixels[place], ground.pixels[place], dtype=np.int16)
    height, width, colours = difference.shape
    changed = np.abs(difference).reshape(height, width * colours) > CONTRAST
    columns, rows = np.nonzero(changed.any(axis=0))[0] // colours, np.count_nonzero(changed.any(axis=1))
    # A sliver that peeps out from under a box cannot be read.
    return bool(rows > height / 4 and columns[-1] - columns[0] + 1 >= width / 3)


def is_struck(run: Run, ground: Picture) -> bool:
    """Whether a thin line runs through the middle of the letters."""
    margin = 0.15 * (run.right - run.left)
    top, bottom = run.baseline - 0.62 * run.size, run.baseline - 0.04 * run.size
    middle = Box(run.left + margin, top, run.right - margin, bottom)
    if not any(ground.marked_rows[ground.place(middle)[0]]):
        return False
    patch = ground.within(middle)
    if len(patch) < 3 or not patch.size or (patch == patch[0, 0]).all():
        return False
    apart = [np.abs(patch - patch[edge]).max(axis=2) > 2 * CONTRAST for edge in (0, -1)]
    return bool(((apart[0] & apart[1]).mean(axis=1) > 0.9).any())


def drawn_boxes(page: Any, frame: Frame, ground: Picture, words: list[Run]) -> Iterator[tuple[Box, str]]:
    """The tick boxes that are drawn as small squares before a label, each with its mark."""
    found: list[Box] = []
    picture = None
    for path in page.get_objects([raw.FPDF_PAGEOBJ_PATH], max_depth=1):
        box = frame.box(*path.get_bounds())
        side = box.right - box.left
        if not (6 <= side <= 20 and abs(box.bottom - box.top - side) < 1) or len(found) > 500:
            continue
        is_labelled = any(
            -1 < word.left - box.right < 2 * word.size
            and box.top < word.baseline - word.size / 3 < box.bottom
            for word in words
        )
        if not is_labelled or any(each.holds(*box.centre) for each in found):
            continue
        paper = ground.within(box.inset(-1))[:1, :1]
        if not paper.size or not _is_square(np.abs(ground.within(box) - paper).max(axis=2) > CONTRAST):
            continue
        picture = picture or drawn(page)
        filled = (np.abs(picture.within(box.inset(0.3 * side)) - paper).max(axis=2) > 3 * CONTRAST).mean()
        if filled < 0.97:  # A solid square is a bullet, or the key to a chart.
            found.append(box)
            yield box, TICKED if filled > 0.05 else UNTICKED


def _is_square(ink: NDArray[np.bool_]) -> bool:
    def has_two_sides(lines: NDArray[np.bool_]) -> bool:
        sides = np.flatnonzero(lines.mean(axis=1) > 0.65)
        return len(sides) > 1 and bool(sides[-1] - sides[0] > 0.6 * len(lines))

    return bool(ink.size) and has_two_sides(ink) and has_two_sides(ink.T)
