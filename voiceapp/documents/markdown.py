"""Reads Markdown by way of HTML, which it may hold anywhere."""

import re
from functools import cache

from markdown_it import MarkdownIt

from voiceapp.documents.html import html_blocks
from voiceapp.documents.outline import Block, Outline, outline

# YAML or TOML. Without a key on its first line, the fence is only a horizontal rule.
_FRONT_MATTER = re.compile(
    r"\s*(---|\+\+\+)[ \t]*\n((?:\s*#.*\n)*\s*[\w\"'-]+ *[:=](?s:.*?)\n)(?:\1|\.\.\.)[ \t]*(?:\n|\Z)"
)
_TITLE = re.compile(r"^title *[:=] *(?:[>|][-+]?)?(.*(?:\n[ \t]+.*)*)", re.I | re.M)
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
    title = ""
    if front_matter := _FRONT_MATTER.match(text):
        text = text[front_matter.end() :]
        if line := _TITLE.search(front_matter[2]):
            title = line[1].strip()
        if quoted := _QUOTED.fullmatch(title):
            title = quoted[2].replace("''", "'").replace('\\"', '"')
    return outline(markdown_blocks(text), title)


def markdown_blocks(text: str) -> list[Block]:
    return html_blocks(_renderer().render(_WIKI_LINK.sub(r"\1", _EXTENSIONS.sub("", text))))


@cache
def _renderer() -> MarkdownIt:
    return MarkdownIt("commonmark").enable(["table", "strikethrough"])
