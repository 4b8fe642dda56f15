import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from tests.documents.writers import as_pdf, read, said, saved
from voiceapp.errors import InputError


def drawn(*pages):
    """A page is a list of (x, distance from the top, text), perhaps with a font and size."""

    def save(stream):
        canvas = Canvas(stream)
        for page in pages:
            for x, y, text, *font in page:
                canvas.setFont(*font or ("Helvetica", 10))
                canvas.drawString(x, 840 - y, text)
            if not page:
                canvas.drawImage(ImageReader(Image.new("L", (8, 8))), 0, 0, 500, 800)
            canvas.showPage()
        canvas.save()

    [document] = read(".pdf", saved(save))
    return document


def lines(*texts, x=70, y=100):
    return [(x, y + 12 * number, text) for number, text in enumerate(texts)]


def test_columns_are_read_one_after_the_other_whatever_the_order_of_drawing():
    left = [
        "The pool stands behind the old hall and",
        "has eight lanes, of which two are kept",
        "for lessons on most days, and one for",
    ]
    right = [
        "those who like to swim slowly, so that",
        "nobody needs to wait for long at the",
        "side of the water.",
    ]
    page = sorted(lines(*left) + lines(*right, x=300), key=lambda line: line[1])
    document = drawn([(200, 60, "All about the pool", "Helvetica-Bold", 20), *page])
    assert (document.title, said(document)) == ("All about the pool", [" ".join(left + right)])


def test_running_headers_and_page_numbers_do_not_break_a_sentence():
    parts = ["A permit is needed for any fence that", "stands next to a road or a", "public path."]
    pages = [
        [(70, 40, "Town handbook"), *lines(part), (280, 800, f"Page {n} of 3")]
        for n, part in enumerate(parts, 1)
    ]
    assert said(drawn(*pages)) == [" ".join(parts)]


def test_hyphenation_is_undone_but_compounds_stay_and_ligatures_are_letters():
    page = lines("Take your appli-", "cation to the self-", "service desk in the of\ufb01ce.")
    registerFont(TTFont("Vera", "Vera.ttf"))  # Helvetica has no ligatures here.
    page = [(*line, "Vera", 10) for line in page]
    assert said(drawn(page)) == ["Take your application to the self-service desk in the office."]


def test_contents_are_left_out_while_prices_and_tables_stay():
    contents = [
        (70, 70, "Contents", "Helvetica-Bold", 14),
        *lines("Fees . . . . . . . 2", "Hours . . . . . . 2"),
    ]
    page = [(70, 70, "Fees", "Helvetica-Bold", 14), *lines("Adult ticket ........ 4")]
    page += [(70, 130, "Day", "Helvetica-Bold", 10), (200, 130, "Opens", "Helvetica-Bold", 10)]
    document = drawn(contents, [*page, (70, 142, "Monday"), (200, 142, "9 am")])
    assert (document.title, said(document)) == ("Fees", ["Adult ticket: 4.", "Day: Monday, Opens: 9 am."])


def test_a_scan_is_refused_and_a_scanned_page_is_reported(caplog, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=r"scan.*OCR"):
        drawn([])
    assert said(drawn(lines("The pool is open."), [])) == ["The pool is open."]
    assert "as in a scan, on page 2" in caplog.text


def test_an_encrypted_pdf_is_refused():
    with pytest.raises(InputError, match="encrypted"):
        read(".pdf", as_pdf("Pool", ["Open."], encrypt="secret"))
