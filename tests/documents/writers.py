"""Write articles, each a title and its paragraphs, in every format."""

import csv
import io
import json
import textwrap
from email.message import EmailMessage
from html import escape
from pathlib import PurePosixPath

import docx
import openpyxl
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate

from voiceapp.documents.document import Block, Role, Section
from voiceapp.documents.file import File
from voiceapp.documents.formats import read_file


def read(suffix, content):
    content = content.encode() if isinstance(content, str) else content
    return read_file(File(content, f"a{suffix}", f"a{suffix}", PurePosixPath(f"a{suffix}")), suffix)


def section(heading, blocks):
    """A string stands for a plain paragraph."""
    return Section(heading, tuple(Block(each) if isinstance(each, str) else each for each in blocks))


def said(document):
    return [block.text for each in document.sections for block in each.blocks]


def saved(save):
    save(stream := io.BytesIO())
    return stream.getvalue()


def tagged(tag, texts):
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def as_pdf(title, paragraphs, **options):
    styles = getSampleStyleSheet()
    story = [Paragraph(escape(title), styles["Title"])]
    story += [Paragraph(escape(text), styles["BodyText"]) for text in paragraphs]
    return saved(lambda stream: SimpleDocTemplate(stream, **options).build(story))


def as_docx(title, paragraphs):
    document = docx.Document()
    document.add_heading(title, 0)
    for text in paragraphs:
        document.add_paragraph(text)
    return saved(document.save)


def as_rtf(title, paragraphs):
    body = "".join(f"\\pard {text}\\par\n" for text in (title, *paragraphs))
    return "{\\rtf1\\ansi " + "".join(c if c.isascii() else f"\\u{ord(c)}?" for c in body) + "}"


def as_eml(title, paragraphs):
    message = EmailMessage()
    message["Subject"], message["Date"] = title, "Tue, 05 Mar 2024 09:00:00 +0000"
    message.set_content("\n\n".join(paragraphs))
    return message.as_bytes()


def as_csv(rows, delimiter=","):
    csv.writer(stream := io.StringIO(), delimiter=delimiter).writerows(rows)
    return stream.getvalue()


def as_xlsx(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return saved(book.save)


def _records(articles):
    return [{"title": title, "text": "\n\n".join(paragraphs)} for title, paragraphs in articles]


def _rows(articles):
    return [["Question", "Answer"], *(list(record.values()) for record in _records(articles))]


def as_rss(articles):
    items = (
        tagged("title", [title]) + tagged("description", [tagged("p", texts)]) for title, texts in articles
    )
    return f"<rss version='2.0'><channel>{''.join(f'<item>{item}</item>' for item in items)}</channel></rss>"


ONE_A_FILE = {
    ".txt": lambda title, texts: "\n\n".join(textwrap.fill(text, 72) for text in (title, *texts)),
    ".md": lambda title, texts: "\n\n".join([f"# {title}", *texts]),
    ".html": lambda title, texts: tagged("h1", [title]) + tagged("p", texts),
    ".xml": lambda title, texts: f"<article>{tagged('title', [title])}{tagged('para', texts)}</article>",
    ".pdf": as_pdf,
    ".docx": as_docx,
    ".rtf": as_rtf,
    ".eml": as_eml,
}
ALL_IN_ONE = {
    ".json": lambda articles: json.dumps({"faqs": _records(articles)}, indent=1),
    ".jsonl": lambda articles: "\n".join(map(json.dumps, _records(articles))),
    ".csv": lambda articles: as_csv(_rows(articles)),
    ".tsv": lambda articles: as_csv(_rows(articles), "\t"),
    ".xlsx": lambda articles: as_xlsx(_rows(articles)),
    ".mbox": lambda articles: b"\n".join(
        b"From - Tue Mar  5 09:00:00 2024\n" + as_eml(*each) for each in articles
    ),
    ".rss": as_rss,
}
SUFFIXES = [*ONE_A_FILE, *ALL_IN_ONE]


def files(suffix, articles):
    contents = (
        [ALL_IN_ONE[suffix](articles)]
        if suffix in ALL_IN_ONE
        else [ONE_A_FILE[suffix](*each) for each in articles]
    )
    return [content.encode() if isinstance(content, str) else content for content in contents]


def items(*texts):
    return tuple(Block(text, Role.ITEM, 1) for text in texts)


HOURS_ROW = Block("Day: Monday, Opens: 9 am.", Role.ROW, cells=(("Day", "Monday"), ("Opens", "9 am")))
