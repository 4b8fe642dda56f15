"""Make PDFs for the tests, and read them."""

from reportlab.lib.styles import getSampleStyleSheet
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFString
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate

from tests.documents.writers import read, said, saved

BODY = getSampleStyleSheet()["BodyText"]
GRID = ("GRID", (0, 0), (-1, -1), 0.5, "black")
FEES = [
    ["Document", "Fee"],
    ["Certified copy of a\nbirth certificate", "$18"],
    ["Certified copy of a\nmarriage certificate", "$24"],
]
HOURS = [["Branch", "Day", "Hours"], ["Hilltop", "Monday", "9 to 5"], ["", "Saturday", "10 to 1"]]
FEE_ROWS = [
    "Document: Certified copy of a birth certificate, Fee: $18.",
    "Document: Certified copy of a marriage certificate, Fee: $24.",
]


def flowed(*story):
    story = [Paragraph(each, BODY) if isinstance(each, str) else each for each in story]
    return saved(lambda stream: SimpleDocTemplate(stream).build(story))


def painted(paint, **options):
    def save(stream):
        canvas = Canvas(stream, **options)
        paint(canvas)
        canvas.showPage()
        canvas.save()

    return saved(save)


def heard(content):
    return said(read(".pdf", content)[0])


def annotate(canvas, kind, rect, **more):
    entries = {"Type": PDFName("Annot"), "Subtype": PDFName(kind), "Rect": PDFArray(rect), **more}
    canvas._addAnnotation(PDFDictionary(entries))


def drawn_box(canvas, y, ticked):
    canvas.rect(70, y - 1, 10, 10)
    if ticked:
        canvas.lines([(72, y + 4, 75, y + 1), (75, y + 1, 79, y + 8)])


def filled_form(canvas):
    for y, label in ((700, "Fee:"), (660, "Day:"), (620, "Closed in August.")):
        canvas.drawString(70, y, label)
    form = canvas.acroForm
    form.textfield(name="fee", value="$30", x=100, y=695, height=16)
    form.choice(name="day", value="2", options=[("Monday", "1"), ("Friday", "2")], x=100, y=655, height=16)
    form.textfield(name="cost", value="$9", x=100, y=500, annotationFlags="hidden")
    annotate(canvas, "FreeText", [70, 560, 300, 576], Contents=PDFString("Open on Sundays."))
    annotate(canvas, "Text", [400, 560, 420, 580], Contents=PDFString("Should we charge more?"))
    canvas.rotate(45)
    canvas.drawString(400, 100, "VOID")
