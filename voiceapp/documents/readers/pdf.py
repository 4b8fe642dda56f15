"""Read a PDF: extract the text of its pages, with the position and font of each run of words."""

import ctypes
import logging
import math
import re
import threading
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import pypdfium2
from pypdfium2 import raw

from voiceapp.documents import limits
from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import outline
from voiceapp.documents.readers.pdf_layout import Run, reading_order
from voiceapp.documents.readers.pdf_prose import blocks_of
from voiceapp.errors import InputError

log = logging.getLogger(__name__)

_PDFIUM = threading.Lock()  # It is not thread-safe, even across documents.
_WORD = re.compile(r"[^\s\x02\ufffe]+[\x02\ufffe]?")  # Those two stand for a hyphen at a line's end.
_LIGATURE = re.compile("[\ufb00-\ufb06]")
_BOLD = re.compile(rb"bold|black|heavy|demi|-medi|bx\d|cmb\d", re.I)
_MONOSPACED = re.compile(rb"mono|courier|consol|tt\d\d?$|nimbusmon", re.I)
_PLACEHOLDER_TITLE = re.compile(r"untitled|anonymous|^microsoft |\.\w{2,4}$", re.I)
_NOTE_MARK = re.compile(r"(?<=[a-z]{3}|..[.,;:)”])\d{1,2}$")
_RAISED_MARK = re.compile(r"(?:^|(?<=[a-z]{3})|(?<=[.,;:)”]))[⁰¹²³⁴-⁹]+(?![⁄/])")
_GAP_EMS = 1.2  # Wider than a space, even in justified text.


def read_pdf(file: File) -> Iterator[Document]:
    with _PDFIUM, closing(_open(file.content)) as pdf:
        limits.check_count(len(pdf), limits.PDF_PAGES, "pages")
        title, created = pdf.get_metadata_value("Title"), pdf.get_metadata_value("CreationDate")
        pages, scans = [], 0
        for page in pdf:
            with closing(page), closing(page.get_textpage()) as text:
                pages.append(_runs(text))
                has_words = sum(len(run.text) for run in pages[-1]) > 10
                scans += not has_words and any(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
    if scans == len(pages) or not any(pages):
        raise InputError("it is a scan or a picture, with no text; run it through OCR, such as OCRmyPDF")
    everything = "".join(run.text for page in pages for run in page)
    if len(re.findall("[\x00-\x1f\ue000-\uf8ff\ufffd]", everything)) > len(everything) / 4:
        raise InputError(
            "its fonts do not say which letters they draw; export it again, or run it through OCR"
        )
    if scans:
        log.warning("%s has %d pages that are only pictures; to use them, run OCR.", file.name, scans)
    blocks = blocks_of(reading_order(pages))
    found = outline(blocks)
    if not found.title and not _PLACEHOLDER_TITLE.search(title):
        found = outline(blocks, title)
    yield file.document(found._replace(date=parse_date(created)))


def _open(content: bytes) -> Any:
    try:
        return pypdfium2.PdfDocument(content)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError("it is encrypted; save a copy without the password") from None
        raise InputError("it is damaged or not a PDF; export it again") from None


def _runs(page: Any) -> list[Run]:
    # By character, since the page's text as a whole does not line up with their numbers.
    codes = (raw.FPDFText_GetUnicode(page.raw, at) for at in range(page.count_chars()))
    text = "".join(chr(code) if 0 < code < 0x110000 else " " for code in codes)
    words = [_word(page, found) for found in _WORD.finditer(text)]
    angles = Counter(angle for angle, _ in words)
    upright = max(angles, key=angles.__getitem__, default=0)
    runs: list[Run] = []
    for angle, word in words:
        if angle != upright or not word.text:  # A watermark, a stamp along the margin, a note mark.
            continue
        if runs and _follows(runs[-1], word):
            if (
                word.text.isdigit()
                and word.size < 0.85 * runs[-1].size
                and word.baseline < runs[-1].baseline - 1
            ):
                continue  # A note mark that stands apart.
            runs[-1].extend(word)
        else:
            runs.append(word)
    return runs


def _follows(run: Run, word: Run) -> bool:
    size = max(run.size, word.size)
    return abs(run.baseline - word.baseline) < size / 2 and -size < word.left - run.right < _GAP_EMS * size


def _word(page: Any, found: re.Match[str]) -> tuple[int, Run]:
    """A word's angle in degrees, and its run.

    Positions are measured along that direction, so a rotated page reads the same.
    """
    first, last, text = found.start(), found.end() - 1, found[0]
    size, angle = _size_and_angle(page, first)
    if (mark := _NOTE_MARK.search(text)) and _size_and_angle(page, last)[0] < 0.85 * size:
        text = text[: mark.start()]
    text = _RAISED_MARK.sub("", text)
    if (mark := re.match(r"\d{1,2}(?=[A-Z])", text)) and size < 0.85 * _size_and_angle(page, last)[0]:
        first, text, size = first + mark.end(), text[mark.end() :], _size_and_angle(page, last)[0]
    cos, sin = math.cos(angle), math.sin(angle)
    x, y = ctypes.c_double(), ctypes.c_double()
    raw.FPDFText_GetCharOrigin(page.raw, first, x, y)
    left, bottom, right, top = page.get_charbox(last, loose=True)
    name = ctypes.create_string_buffer(128)
    raw.FPDFText_GetFontInfo(page.raw, first, name, len(name), None)
    text = _LIGATURE.sub(lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    return round(math.degrees(angle) / 10) % 36 * 10, Run(
        re.sub("[\x02\ufffe]", "-", text),
        left=x.value * cos + y.value * sin,
        right=max(left * cos, right * cos) + max(bottom * sin, top * sin),
        baseline=x.value * sin - y.value * cos,
        size=round(size, 1) or 1,
        is_bold=bool(_BOLD.search(name.value)),
        is_code=bool(_MONOSPACED.search(name.value)),
    )


def _size_and_angle(page: Any, at: int) -> tuple[float, float]:
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(page.raw, at, matrix)
    size = abs(raw.FPDFText_GetFontSize(page.raw, at)) * math.hypot(matrix.a, matrix.b)
    return size, math.atan2(matrix.b, matrix.a)
