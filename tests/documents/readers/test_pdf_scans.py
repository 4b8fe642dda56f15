"""A scanned PDF is read from its hidden text, or by OCR."""

import pypdfium2
import pytest
from reportlab.lib.utils import ImageReader
from reportlab.platypus import Table

from tests.documents.readers.pdfs import (
    FEE_ROWS,
    FEES,
    GRID,
    flowed,
    heard,
    painted,
)
from voiceapp.errors import InputError


def scanned(content, degrees=0, text=""):
    image = pypdfium2.PdfDocument(content)[0].render(200 / 72, grayscale=True).to_pil()
    image = image.crop((0, 0, image.width, 600)).rotate(degrees, expand=True, fillcolor=255)
    width, height = (side * 72 / 200 for side in image.size)

    def paint(canvas):
        canvas.drawImage(ImageReader(image), 0, 0, width, height)
        canvas.drawString(78, height - 88, text, mode=3)

    return painted(paint, pagesize=(width, height))


def test_a_searchable_scan_is_read_from_its_invisible_text():
    text = "The pool is open daily."
    assert heard(scanned(flowed(f"<font size='12'>{text}</font>"), text=text)) == [text]


def test_without_tesseract_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=r"scan.*install Tesseract"):
        heard(scanned(flowed("The pool is open daily.")))


@pytest.mark.parametrize("degrees", [1, 180])
def test_tesseract_reads_a_scan_with_its_table(degrees, caplog):
    content = flowed(
        "We sell copies of the records that the town keeps.", Table(FEES, [150, 60], style=[GRID])
    )
    assert heard(scanned(content, degrees)) == [
        "We sell copies of the records that the town keeps.",
        *FEE_ROWS,
    ]
    assert "a.pdf has text read by OCR" in caplog.text
