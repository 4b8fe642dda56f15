"""Read a PDF: take from each page what a reader sees, and warn of what cannot be told."""

import logging
import re
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import pypdfium2
from pypdfium2 import raw

from voiceapp.documents import limits
from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import outline, tidy
from voiceapp.documents.readers.pdf.annotations import annotations_of
from voiceapp.documents.readers.pdf.ink import Picture, drawn_boxes
from voiceapp.documents.readers.pdf.layout import Run, reading_order
from voiceapp.documents.readers.pdf.ocr import INSTALL, read_scan, tesseract
from voiceapp.documents.readers.pdf.prose import blocks_of
from voiceapp.documents.readers.pdf.rules import runs_with_tables
from voiceapp.documents.readers.pdf.withdrawn import shown_text
from voiceapp.documents.readers.pdf.words import with_added, words_of
from voiceapp.errors import InputError

log = logging.getLogger(__name__)

_PDFIUM = threading.Lock()  # It is not thread-safe, even across documents.
_PLACEHOLDER_TITLE = re.compile(r"untitled|anonymous|^microsoft |\.\w{2,4}$", re.I)
_UNKNOWN_LETTER = re.compile("[\x00-\x1f\ue000-\uf8ff\ufffd]")
_SCANNED = "only pictures of text, as in a scan"
_GARBLED = "fonts that do not say which letters they draw"
_CHECK = "check it with voiceapp show"


@dataclass
class _Page:
    runs: list[Run]
    doubts: list[str] = field(default_factory=list)
    needs_ocr: str = ""  # The reason, if it does.


def read_pdf(file: File) -> Iterator[Document]:
    with _PDFIUM, closing(_open(file.content)) as pdf:
        limits.check_count(len(pdf), limits.PDF_PAGES, "pages")
        if pdf.get_formtype() == raw.FORMTYPE_XFA_FULL:
            raise InputError("it is an XFA form, which only Adobe's programs show; print it to a new PDF")
        pdf.init_forms()
        title, created = pdf.get_metadata_value("Title"), pdf.get_metadata_value("CreationDate")
        pages = []
        for page in pdf:
            with closing(page):
                pages.append(_read_page(page))
        _recognise(pdf, pages, file.name)
    if not any(page.runs for page in pages):
        raise InputError("it shows no text that can be read; export or scan it again")
    _warn(pages, file.name)
    blocks, strays = blocks_of(reading_order([page.runs for page in pages]))
    if strays:
        log.warning('%s has a table whose rows are unclear, at "%s"; %s.', file.name, strays[0][:40], _CHECK)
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


def _read_page(page: Any) -> _Page:
    frame, fragments, ground = shown_text(page)
    added = annotations_of(page, frame)
    if slanted := tidy(" ".join(each.run.text for each in fragments if not each.is_upright)):
        added.doubts.append(f'a watermark or sideways text, "{slanted[:40]}", which is not read')
    runs = [each.run for each in fragments if each.is_upright]
    boxes = [
        (box, mark)
        for box, mark in drawn_boxes(page, frame, ground, runs)
        if not any(other.holds(*box.centre) for other, _ in added.texts)
    ]
    withheld = added.redacted + [box for box, _ in boxes]  # The second may hold an "X".
    words = words_of([run for run in runs if not any(box.holds(*run.centre) for box in withheld)])
    words = with_added(words, added.texts + boxes)
    text = "".join(word.text for word in words)
    if len(_UNKNOWN_LETTER.findall(text)) > len(text) / 4:
        return _Page([], added.doubts, _GARBLED)
    is_scan = _is_scan(page, ground, len(text)) and not added.redacted
    return _Page(runs_with_tables(words, ground), added.doubts, _SCANNED * is_scan)


def _is_scan(page: Any, ground: Picture, letters: int) -> bool:
    """Whether a page needs OCR. A scan may carry a line of real text, and letters may be drawn as shapes."""
    if letters > 100 or ground.pixels.min() == ground.pixels.max():
        return False
    bounds = [image.get_bounds() for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE])]
    area = sum((right - left) * (top - bottom) for left, bottom, right, top in bounds)
    return (
        not letters or (bool(bounds) and letters <= 10) or area > 0.7 * page.get_width() * page.get_height()
    )


def _recognise(pdf: Any, pages: list[_Page], name: str) -> None:
    scans = {number: page for number, page in enumerate(pages) if page.needs_ocr}
    if not scans:
        return
    reason = next(iter(scans.values())).needs_ocr
    if not (program := tesseract()):
        if len(scans) == len(pages) or not any(page.runs for page in pages):
            raise InputError(f"it has {reason}; {INSTALL}")
        log.warning("%s has %s, on %s; to use them, %s.", name, reason, _listed([*scans]), INSTALL)
        return
    limits.check_count(len(scans), limits.SCANNED_PAGES, "scanned pages")
    log.info("Reading %s with OCR, which takes a few seconds a page.", name)
    for number, page in scans.items():
        with closing(pdf[number]) as source:
            words, picture, doubtful = read_scan(program, source)
        if len(words) > sum(len(run.text.split()) for run in page.runs):
            page.runs = runs_with_tables(words, picture)
            page.doubts.append("text read by OCR, which may mistake figures, ticks and struck words")
            if figures := [word for word in doubtful if re.search(r"\d", word)]:
                page.doubts.append(f"figures that are hard to make out ({tidy(', '.join(figures[:5]))})")
        elif not page.runs:
            page.doubts.append("pictures in which OCR found no text")


def _warn(pages: list[_Page], name: str) -> None:
    places: defaultdict[str, list[int]] = defaultdict(list)
    for number, page in enumerate(pages):
        for doubt in dict.fromkeys(page.doubts):
            places[doubt].append(number)
    for doubt, numbers in list(places.items())[:10]:
        log.warning("%s has %s, on %s; %s.", name, doubt, _listed(numbers), _CHECK)


def _listed(numbers: list[int]) -> str:
    more = f" and {len(numbers) - 5} more" if len(numbers) > 5 else ""
    return f"page{'s' * (len(numbers) > 1)} {', '.join(str(number + 1) for number in numbers[:5])}{more}"
