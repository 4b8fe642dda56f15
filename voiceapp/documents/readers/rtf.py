"""Read RTF (version 1.9.1 of its specification) as a word processor shows it."""

import logging
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from voiceapp.documents import limits
from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import Heading, outline
from voiceapp.documents.readers.colours import BLACK, WHITE, is_unseen
from voiceapp.documents.readers.plain import laid_out
from voiceapp.documents.readers.rich_tables import Cell, Content, Table, pieces
from voiceapp.documents.readers.rich_text import (
    LOWERED,
    TRACKED,
    Paragraph,
    Span,
    heading_level,
    in_font,
    tick_box,
)
from voiceapp.documents.readers.rtf_syntax import Group, Word, decoded, parse_rtf

log = logging.getLogger(__name__)

Settings = dict[str, int]

_LEFT_OUT = re.compile(
    r"fonttbl|colortbl|stylesheet|info|pict|(?:header|footer)[lrf]?|shprslt|nonesttables|xe|tc|sp|pn|objdata"
)
# Of the groups that are marked as optional, only these hold text that is shown.
_OPTIONAL = ("shpinst", "footnote", "do", "ud")
_CHARACTERS = {"line": "\n", "tab": "\t", "emdash": "—", "endash": "–", "bullet": "•", "~": " ", "_": "-"}
_CHARACTERS |= {
    "lquote": "‘",
    "rquote": "’",
    "ldblquote": "“",
    "rdblquote": "”",
    "emspace": " ",
    "enspace": " ",
}
_UNKNOWN = "Not known: "
_HIDING = ("v", "strike", "striked", "deleted", "mvfrom")
_OF_TEXT = (*_HIDING, "b", "super", "sub", "up", "f", "fs", "cf", "highlight", "chcbpat")
_OF_PARAGRAPH = ("s", "outlinelevel", "ilvl", "intbl", "cbpat")


@dataclass
class _Story:
    """A flow of text: the body, a footnote or a text box."""

    content: Content = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    boxes: Content = field(default_factory=list)
    label: str | None = None
    cell: Content = field(default_factory=list)
    row: list[Cell] = field(default_factory=list)
    edges: list[tuple[int, set[str]]] = field(default_factory=list)  # Each cell's right edge and merges.
    flags: set[str] = field(default_factory=set)
    rows: list[list[tuple[int, Cell]]] = field(default_factory=list)


def read_rtf(file: File) -> Iterator[Document]:
    root = parse_rtf(file.content)
    found = pieces(_Reader(root, file.name).story(root, {}))
    created = _words(_find(_find(root, "info"), "creatim"))
    date = parse_date("-".join(str(created.get(part, "")) for part in ("yr", "mo", "dy")))
    has_headings = any(isinstance(piece, Heading) for piece in found[:1])
    shape = outline(found) if has_headings else laid_out([[piece] for piece in found])
    yield file.document(shape._replace(date=date))


class _Reader:
    def __init__(self, root: Group, name: str) -> None:
        self._warn = cache(lambda doubt: log.warning("In %s, %s.", name, doubt))
        self._page = _words(root).get("ansicpg", 1252)
        self._default_font = _words(root).get("deff", 0)
        table = _find(root, "fonttbl")
        entries = [each for each in table if isinstance(each, Group)] or [table]
        self._fonts = {
            _words(each).get("f"): (_label(each), _words(each).get("fcharset")) for each in entries
        }
        styles = [each for each in _find(root, "stylesheet") if isinstance(each, Group)]
        self._styles = {_words(each).get("s"): _label(each).lower() for each in styles}
        colours, values = [], []
        for each in _find(root, "colortbl")[1:]:
            if isinstance(each, Word):
                values += [each.value] if each.name in ("red", "green", "blue") else []
            elif isinstance(each, bytes):
                for _ in range(each.count(b";")):
                    colours.append(values)
                    values = []
        self._colours = {at: "".join(f"{part:02x}" for part in each) for at, each in enumerate(colours)}

    def story(self, group: Group, settings: Settings) -> Content:
        story = _Story()
        self._read(group, dict(settings), story)
        self._end_paragraph(settings | {"intbl": 0}, story)
        return story.content

    def _read(self, group: Group, settings: Settings, story: _Story) -> None:
        for item in group:
            if isinstance(item, Group):
                self._enter(item, dict(settings), story)
            elif isinstance(item, Word):
                self._obey(item, settings, story)
            else:
                font, charset = self._fonts.get(settings.get("f", self._default_font), ("", None))
                text = decoded(item, charset, self._page) if isinstance(item, bytes) else item
                self._write(in_font(text, font), settings, story)

    def _enter(self, group: Group, settings: Settings, story: _Story) -> None:
        name = group.name
        if _LEFT_OUT.fullmatch(name) or (group.is_optional and name not in _OPTIONAL):
            return
        if name == "footnote":
            if self._is_shown(settings):
                story.spans.append(Span("", note=pieces(self.story(group, {}), is_body=False)))
        elif name in ("shptxt", "dptxbxtext"):
            story.boxes += self.story(group, {"cbpat": -1})
        elif name in ("listtext", "pntext"):
            label = [each for each in self.story(group, settings) if isinstance(each, Paragraph)]
            story.label = "".join(span.text for each in label for span in each.spans)
        elif name == "field" and (shown := _field(_find(group, "fldinst"))):
            if shown == _UNKNOWN:
                self._warn("some check boxes do not say whether they are ticked; save it as .docx or .odt")
            self._write(shown, settings, story)
        elif name == "upr":  # The same text twice, the second time in Unicode.
            self._read(_find(group, "ud"), settings, story)
        else:
            self._read(group, settings, story)

    def _is_shown(self, settings: Settings) -> bool:
        grounds = [settings[name] for name in ("highlight", "chcbpat", "cbpat") if settings.get(name)]
        ground = self._colours.get(grounds[0], "") if grounds else "" if settings.get("intbl") else WHITE
        # Automatic text turns white on dark shading, but not under a marker.
        ink = self._colours.get(settings.get("cf", 0)) or BLACK * bool(settings.get("highlight"))
        return not is_unseen(ink, ground) and not any(settings.get(name) for name in _HIDING)

    def _write(self, text: str, settings: Settings, story: _Story) -> None:
        if self._is_shown(settings):
            is_raised = bool(settings.get("super") and not settings.get("sub")) or settings.get("up", 0) >= 4
            size = settings.get("fs", 24) * (LOWERED if settings.get("sub") else 1)
            story.spans.append(Span(text, is_raised, bool(settings.get("b")), size=size))

    def _obey(self, word: Word, settings: Settings, story: _Story) -> None:
        name = word.name
        if name in ("deleted", "revised"):
            self._warn(TRACKED)
        if name in _CHARACTERS:
            self._write(_CHARACTERS[name], settings, story)
        elif name in _OF_TEXT or name in _OF_PARAGRAPH:
            settings[name] = 6 if name == "up" and word.value == 1 else word.value
        elif name in ("plain", "pard", "nosupersub"):
            for each in {"plain": _OF_TEXT, "pard": _OF_PARAGRAPH}.get(name, ("super", "sub")):
                settings.pop(each, None)
        elif name in ("par", "sect", "page", "nestrow"):
            self._end_paragraph(settings, story)
        elif name == "nestcell":
            self._write(", ", settings, story)
        elif name == "cell":
            self._end_paragraph(settings | {"intbl": 1}, story)
            story.row.append(Cell(story.cell))
            story.cell = []
        elif name == "trowd":
            story.edges, story.flags = [], set()
        elif name in ("clvmrg", "clmrg"):
            story.flags.add(name)
        elif name == "cellx":
            story.edges.append((word.value, story.flags))
            story.flags = set()
        elif name == "row":
            _end_row(story)

    def _end_paragraph(self, settings: Settings, story: _Story) -> None:
        style = self._styles.get(settings.get("s", 0), "")
        level = heading_level(style, settings.get("outlinelevel", 9))
        depth = 0 if story.label is None else min(max(settings.get("ilvl", 0), 0), 9) + 1
        found: Content = [Paragraph(story.spans, level, story.label or "", depth), *story.boxes]
        story.spans, story.boxes, story.label = [], [], None
        if settings.get("intbl"):
            story.cell += found
            return
        if story.rows:
            story.content.append(_table(story.rows))
        story.content += story.cell + ([] if style.startswith("toc ") else found)
        story.rows, story.cell = [], []


def _end_row(story: _Story) -> None:
    above = dict(story.rows[-1]) if story.rows else {}
    row: list[tuple[int, Cell]] = []
    for at, cell in enumerate(story.row):
        edge, flags = story.edges[at] if len(story.edges) >= len(story.row) else (at, set())
        if "clvmrg" in flags:
            cell = above.get(edge, cell)
        row.append((edge, row[-1][1] if "clmrg" in flags and row else cell))
    story.rows.append(row)
    story.row = []


def _table(rows: list[list[tuple[int, Cell]]]) -> Table:
    """Lay out a table from its cells' right edges, since RTF has no columns. A wide cell covers several."""
    edges = sorted(edge for edge, _ in max(rows, key=len))
    limits.check_count(len(edges), limits.TEXT_TABLE_COLUMNS, "columns in one table")
    limits.check_count(len(rows) * len(edges), limits.TEXT_TABLE_CELLS, "cells in one table")
    slack = 60 if edges and edges[-1] > len(edges) else 0  # In twips, since edges are rounded.
    table = Table()
    for row in rows:
        line: list[Cell] = []
        for edge, cell in row:
            covered = bisect_right(edges, edge + slack) - len(line)
            line += [cell] * (1 if len(row) == len(edges) else max(covered, 1))
        table.rows.append(line)
    return table


def _field(instruction: Group) -> str:
    """What a check box or a symbol shows. Other fields carry their own result."""
    groups = list(_descendants(instruction))
    code = "".join(_label(each) for each in groups if each.name not in ("datafield", "ffname"))
    if "FORMCHECKBOX" in code:
        given = {name: value for each in groups for name, value in _words(each).items()}
        if "fftype" not in given and "ffres" not in given:
            return _UNKNOWN
        state = given.get("ffres", 25)  # 25 means that it is as by default.
        return tick_box(bool(given.get("ffdefres", 0) if state == 25 else state))
    symbol = re.search(r'SYMBOL (\d{1,3}) .{0,20}?f "([^"]+)"', code)
    return in_font(chr(int(symbol[1])), symbol[2]) if symbol else ""


def _descendants(group: Group) -> Iterator[Group]:
    yield group
    for each in group:
        if isinstance(each, Group):
            yield from _descendants(each)


def _find(group: Group, name: str) -> Group:
    return next((each for each in group if isinstance(each, Group) and each.name == name), Group())


def _words(group: Group) -> Settings:
    return {each.name: each.value for each in group if isinstance(each, Word)}


def _label(group: Group) -> str:
    return b"".join(each for each in group if isinstance(each, bytes)).decode("latin-1").strip("; ")
