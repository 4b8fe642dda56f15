"""Wrap a piece of HTML in each format that carries HTML, and read it back."""

import io
import json
import zipfile
from html import escape
from pathlib import PurePosixPath

from voiceapp.documents.file import File
from voiceapp.documents.formats import read_file


def epub(*chapters, extra=None, spine=None):
    items = "".join(
        f'<item id="c{n}" href="text/part%20{n}.xhtml" media-type="application/xhtml+xml"/>'
        for n in range(len(chapters))
    )
    order = "".join(f'<itemref idref="c{n}"/>' for n in spine or range(len(chapters)))
    parts = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": "<container><rootfiles>"
        '<rootfile full-path="O/p.opf"/></rootfiles></container>',
        "O/p.opf": '<package xmlns="http://www.idpf.org/2007/opf" xmlns:dc="http://purl.org/dc/elements/1.1/">'
        "<metadata><dc:title>Guide</dc:title><dc:date>2024-03-05</dc:date></metadata>"
        f"<manifest>{items}</manifest><spine>{order}</spine></package>",
    }
    for n, chapter in enumerate(chapters):
        parts[f"O/text/part {n}.xhtml"] = (
            '<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"><head><title/>'
            f'<link rel="stylesheet" href="../s.css"/></head><body>{chapter}</body></html>'
        )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (parts | (extra or {})).items():
            archive.writestr(name, text)
    return buffer.getvalue()


CARRIERS = {
    ".html": lambda html: f"<title>Guide</title>{html}",
    ".md": lambda html: f"# Guide\n\n<div>{html}</div>",
    ".epub": epub,
    ".eml": lambda html: f"Subject: Guide\nContent-Type: text/html; charset=utf-8\n\n{html}",
    ".rss": lambda html: (
        "<rss><channel><item><title>Guide</title>"
        f"<description>{escape(f'<div>{html}</div>')}</description></item></channel></rss>"
    ),
}


def faq_data(*pairs):
    questions = [{"@type": "Question", "name": q, "acceptedAnswer": {"text": a}} for q, a in pairs]
    data = {"@graph": [{"@type": "FAQPage", "mainEntity": questions}]}
    return f'<script type="application/ld+json">{json.dumps(data)}</script>'


def documents(content, suffix):
    raw = content.encode() if isinstance(content, str) else content
    return read_file(File(raw, f"guide{suffix}", "guide", PurePosixPath(f"guide{suffix}")), suffix)


def heard(content, suffix):
    """All that is indexed, on one line: "[Heading] (2) A step. {A note.}"."""
    parts = []
    for section in (section for document in documents(content, suffix) for section in document.sections):
        parts += [f"[{section.heading}]"] * bool(section.heading)
        for block in section.blocks:
            shape = {"STEP": f"({block.number}) %s", "NOTE": "{%s}"}.get(block.role.name, "%s")
            parts.append(shape % block.text)
    return " ".join(parts)
