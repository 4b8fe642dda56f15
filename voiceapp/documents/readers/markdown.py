"""Read Markdown by way of HTML, which it may hold anywhere."""

import re
from functools import cache

from markdown_it import MarkdownIt

from voiceapp.documents.dates import parse_date
from voiceapp.documents.outline import Outline, Piece, outline, tidy
from voiceapp.documents.readers.html import html_blocks
from voiceapp.documents.readers.markdown_dialects import as_commonmark
from voiceapp.errors import InputError

# YAML or TOML. Without a key on its first line, the fence is only a horizontal rule.
_FRONT_MATTER = re.compile(
    r"\s*(---|\+\+\+)[ \t]*\n((?:\s*#.*\n)*\s*[\w\"'-]+ *[:=](?s:.*?)\n)(?:\1|\.\.\.)[ \t]*(?:\n|\Z)"
)
_QUOTED = re.compile(r"""(["'])(.*)\1\s*(?:#.*)?""", re.S)


def read_markdown(text: str) -> Outline:
    fields = ""
    if front_matter := _FRONT_MATTER.match(text):
        fields, text = front_matter[2], text[front_matter.end() :]
    if re.search(r"^(?:draft *[:=] *(?:true|yes)|published *[:=] *(?:false|no))\b", fields, re.I | re.M):
        raise InputError("its front matter marks it as a draft; take that line out once it is published")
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
    return html_blocks(_renderer().render(as_commonmark(text)))


@cache
def _renderer() -> MarkdownIt:
    return MarkdownIt("commonmark").enable(["table", "strikethrough"])
