"""Read Markdown by way of HTML, which it may hold anywhere."""

import re
from functools import cache

from markdown_it import MarkdownIt

from voiceapp.documents.dates import parse_date
from voiceapp.documents.outline import Outline, Piece, outline, tidy
from voiceapp.documents.readers.html import html_blocks

# YAML or TOML. Without a key on its first line, the fence is only a horizontal rule.
_FRONT_MATTER = re.compile(
    r"\s*(---|\+\+\+)[ \t]*\n((?:\s*#.*\n)*\s*[\w\"'-]+ *[:=](?s:.*?)\n)(?:\1|\.\.\.)[ \t]*(?:\n|\Z)"
)
_QUOTED = re.compile(r"""(["'])(.*)\1\s*(?:#.*)?""", re.S)
# Common extensions that CommonMark would leave in the text.
_EXTENSIONS = re.compile(
    r"""\[\^[\w-]+\]:?                            # footnote marks
    | (?<=[-*+]\ )\[[ xX]\](?=\ )                 # task boxes
    | \[!(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION)\] # alerts
    | \{\#[\w-]+\} | \{:[^}\n]*\}                 # attributes
    | \{%[^\n]*?%\} | \{\{[<%][^\n]*?[>%]\}\}     # site generators' tags
    | ^:::.*$ | ^\[TOC\]""",
    re.X | re.M,
)
_WIKI_LINK = re.compile(r"\[\[(?:[^\]|\n]*\|)?([^\]\n]+)\]\]")


def read_markdown(text: str) -> Outline:
    fields = ""
    if front_matter := _FRONT_MATTER.match(text):
        fields, text = front_matter[2], text[front_matter.end() :]
    names = re.split(r"[/,\n]", _field(fields, "category"))
    return outline(markdown_blocks(text), _field(fields, "title"))._replace(
        date=parse_date(_field(fields, "(?:pub(?:lish)?_?)?date")),
        category=tuple(filter(None, (tidy(name).strip("[]\"'- ") for name in names))),
    )


def _field(fields: str, name: str) -> str:
    line = re.search(rf"^{name} *[:=] *(?:[>|][-+]?)?(.*(?:\n[ \t]+.*)*)", fields, re.I | re.M)
    value = line[1].strip() if line else ""
    if quoted := _QUOTED.fullmatch(value):
        return quoted[2].replace("''", "'").replace('\\"', '"')
    return value


def markdown_blocks(text: str) -> list[Piece]:
    return html_blocks(_renderer().render(_WIKI_LINK.sub(r"\1", _EXTENSIONS.sub("", text))))


@cache
def _renderer() -> MarkdownIt:
    return MarkdownIt("commonmark").enable(["table", "strikethrough"])
