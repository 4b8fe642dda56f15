"""Choose the reader for a file by its suffix or signature."""

import logging
from dataclasses import replace
from pkgutil import resolve_name

from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.long_words import shortened, without_long_words
from voiceapp.documents.old_office import NEW_SUFFIXES, modernised
from voiceapp.errors import InputError

log = logging.getLogger(__name__)

FORMATS = ".txt, .md, .html, .pdf, .docx, .csv or .jsonl"
# Readers are named, not imported: a start-up that only lists files should not load their parsers.
_TEXT_READERS = {  # From text to an Outline.
    **dict.fromkeys((".txt", ".text"), "plain:read_plain"),
    **dict.fromkeys((".md", ".markdown"), "markdown:read_markdown"),
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html:read_html"),
}
_FILE_READERS = {  # From a File to its Documents.
    **dict.fromkeys((".json", ".jsonl", ".ndjson"), "jsonl:read_json"),
    **dict.fromkeys((".csv", ".tsv"), "sheets:read_csv"),
    **dict.fromkeys((".xlsx", ".xlsm", ".xltx"), "xlsx:read_xlsx"),
    **dict.fromkeys((".docx", ".docm", ".dotx"), "docx:read_docx"),
    **dict.fromkeys((".pptx", ".pptm", ".ppsx"), "pptx:read_pptx"),
    **dict.fromkeys((".odt", ".ods", ".odp"), "opendocument:read_opendocument"),
    **dict.fromkeys((".xml", ".rss", ".atom"), "xml:read_xml"),
    ".pdf": "pdf.pages:read_pdf",
    ".rtf": "rtf:read_rtf",
    ".epub": "epub:read_epub",
    ".eml": "mail:read_eml",
    ".mbox": "mail:read_mbox",
}
SUFFIXES = frozenset(_TEXT_READERS | _FILE_READERS | NEW_SUFFIXES)
_SIGNATURES = {b"%PDF-": ".pdf", b"{\\rtf": ".rtf"}  # These outrank the name.


def read_file(file: File, suffix: str) -> list[Document]:
    if not file.content:
        raise InputError("it is empty; add text or remove it")
    suffix = _SIGNATURES.get(file.content[:5], suffix)
    if suffix in NEW_SUFFIXES:
        content, suffix = modernised(file.content, suffix)
        if suffix == ".pptx" and not file.content.startswith(b"PK"):
            log.warning(
                "In %s, text that was struck out is read, since .ppt does not keep the line; "
                "delete such text, or save the original as .pptx.",
                file.name,
            )
        file = replace(file, content=content)
    if suffix in (".txt", ".text", ".md", ".markdown") and len(file.content) > 2**20:
        # Their parsers are slow on one endless line. Other markup may rightly have no spaces.
        file = replace(file, content=shortened(file.text()).encode(), charset="utf-8")
    if suffix not in SUFFIXES:
        raise InputError(unsupported(suffix))
    reader = resolve_name(f"voiceapp.documents.readers.{(_TEXT_READERS | _FILE_READERS)[suffix]}")
    try:
        found = [file.document(reader(file.text()))] if suffix in _TEXT_READERS else list(reader(file))
        return without_long_words(found, file.name)
    except InputError:
        raise
    except Exception as error:  # Parsers fail on damaged files in any way, and one must not stop the rest.
        log.debug("The reader of %s failed.", file.name, exc_info=True)
        cause = f"{type(error).__name__}: {str(error)[:100]}"
        raise InputError(f"it is damaged ({cause}); open it and save it again") from error


def unsupported(suffix: str) -> str:
    cures = {".pages": ".docx", ".numbers": ".xlsx", ".xlsb": ".xlsx", ".key": ".pptx"}
    return f"its format is not supported; save it as {cures.get(suffix, FORMATS)}"
