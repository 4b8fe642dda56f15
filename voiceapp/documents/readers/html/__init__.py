"""Read HTML as a sighted visitor would take it. Start at `page.py`."""

from voiceapp.documents.readers.html.page import html_blocks, read_html
from voiceapp.documents.readers.html.tree import Element

__all__ = ["Element", "html_blocks", "read_html"]
