"""Read the words of a scanned page with Tesseract."""

import math
import re
import shutil
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from lxml import html
from scipy import ndimage

from voiceapp.documents import limits
from voiceapp.documents.programs import run_limited
from voiceapp.documents.readers.pdf.ink import Picture, drawn
from voiceapp.documents.readers.pdf.layout import Run

INSTALL = "install Tesseract for OCR (apt install tesseract-ocr)"
_COMMANDS = ("tesseract", r"C:\Program Files\Tesseract-OCR\tesseract.exe")
_SCALE = 300 / 72
_MOST_PIXELS = 20_000_000
_SURE = 70  # Tesseract's confidence, of 100.
_RULE_POINTS = 28  # Longer than the stroke of any letter.


class Scan(NamedTuple):
    words: list[Run]
    picture: Picture  # Upright, and with nothing but its rules.
    doubtful: list[str]


def tesseract() -> str | None:
    return next(filter(None, map(shutil.which, _COMMANDS)), None)


def read_scan(program: str, page: Any) -> Scan:
    picture = drawn(page, _SCALE, _MOST_PIXELS)
    scan = _read(program, picture)
    if _is_poor(scan):  # It may have gone through the scanner sideways or upside down.
        turned = (_read(program, Picture(np.rot90(picture.pixels, n), picture.scale)) for n in (2, 1, 3))
        scan = next((each for each in turned if not _is_poor(each)), scan._replace(words=[], doubtful=[]))
    return scan


def _is_poor(scan: Scan) -> bool:
    return len(scan.doubtful) > len(scan.words) / 2


def _read(program: str, picture: Picture) -> Scan:
    grey, length = _straightened(picture.pixels[..., 1].copy()), int(_RULE_POINTS * picture.scale) | 1
    dark = grey < 160
    thick = _opened(_opened(dark, length // 7 | 1, 0), length // 7 | 1, 1)
    rules = (_opened(dark, length, 0) | _opened(dark, length, 1)) & ~thick
    rules = ndimage.maximum_filter(rules, 5)
    grey[rules] = 255  # It would read them as letters.
    image = b"P5 %d %d 255\n" % grey.shape[::-1] + grey.tobytes()
    # As one block, since its own layout analysis loses short cells. Columns are found afterwards.
    command = [program, "stdin", "stdout", "--psm", "6", "--dpi", str(round(72 * picture.scale)), "hocr"]
    page = html.fromstring(run_limited("Tesseract", command, limits.SCANNED_PAGE_S, image) or b"<p/>")
    words, doubtful = [], []
    for line in page.xpath("//*[span[@class='ocrx_word']]"):
        _, _, _, bottom = _numbers(line, "bbox")
        baseline = bottom + (_numbers(line, "baseline") or [0, 0])[1]
        size = max(sum(_numbers(line, "x_size")), 1)
        for word in line:
            left, _, right, _ = _numbers(word, "bbox")
            if text := word.text_content().strip(" |"):
                scale = picture.scale
                words.append(Run(text, left / scale, right / scale, baseline / scale, size / scale))
                if _numbers(word, "x_wconf")[0] < _SURE:
                    doubtful.append(text)
    usual = round(median(word.size for word in words), 1) if words else 0
    for word in words:  # The measure is rough, and a line that seemed larger would be a heading.
        word.size = usual if word.size < 1.3 * usual else round(word.size)
    paper = np.where(rules[::2, ::2, None], 0, 255).astype(np.uint8)
    return Scan(words, Picture(np.broadcast_to(paper, (*paper.shape[:2], 3)), picture.scale / 2), doubtful)


def _straightened(grey: Any) -> Any:
    """Deskew a scan, by the small angle at which its ink falls most sharply into lines."""
    rows, columns = np.nonzero(grey[::2, ::4] < 128)
    step = len(rows) // 50_000 + 1
    rows, columns = rows[::step], 2 * columns[::step]

    def sharpness(degrees: float) -> float:
        lines = np.rint(rows - columns * math.tan(math.radians(degrees))).astype(np.int64) + grey.shape[1]
        return float(np.square(np.bincount(lines)).sum())

    degrees = max(sorted((tenths / 10 for tenths in range(-50, 51)), key=abs), key=sharpness)
    return ndimage.rotate(grey, degrees, reshape=False, order=1, cval=255) if degrees else grey


def _opened(mask: Any, length: int, axis: int) -> Any:
    """A morphological opening: keep only the stretches of `mask` that are at least `length` long."""
    return ndimage.maximum_filter1d(ndimage.minimum_filter1d(mask, length, axis), length, axis)


def _numbers(element: Any, name: str) -> list[float]:
    found = re.search(rf"\b{name} ([-\d. ]+)", element.get("title", ""))
    return [float(each) for each in found[1].split()] if found else []
