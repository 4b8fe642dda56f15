"""Move each footnote to the block that refers to it, and take out the marks.

A reader writes `note_mark(key)` where a note is referred to, and again at the start of the note's own
paragraph. Marks that the author typed, such as "¹", "†", "*" and "[1]", are paired in the same way.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from voiceapp.documents.document import Block, Role, row_text
from voiceapp.documents.raised import FROM_SUPERSCRIPT, SUPERSCRIPT, raised
from voiceapp.text.sentences import split_sentences

MARK_START, _MARK_END = "\ufdd2", "\ufdd3"  # Noncharacters, which no text holds.
_MARK = re.compile(f"{MARK_START}([^{MARK_START}{_MARK_END}]*){_MARK_END}")
_MARKS_AFTER_STOP = re.compile(f"([.?!])((?:{MARK_START}[^{MARK_START}{_MARK_END}]*{_MARK_END})+)")
_SIGNS = r"\*{1,3}|[†‡]{1,2}|\[\d{1,3}\]"
_TYPED_NOTE = re.compile(rf"({_SIGNS})\s*(?=[^\W_]|[$£€])")
_TYPED_MARK = re.compile(rf"(?:(?<=[\w.,%)!?])|(?<=\S )(?=\[))({_SIGNS})(?![\w*])")
_NUMBERED_NOTE = re.compile(r"\(?(\d{1,3})[.):]?(?:\s+(?=[A-Z])|(?=[A-Z][a-z]))")
NOTES_HEADING = re.compile(r"(?:foot ?|end ?)?notes?:?", re.I)
STARRED = re.compile(r"(?<!\S)[^\s*]+\*(?![\w*])")
_STAR_BULLET = re.compile(r"^\* +", re.M)
_MOST_CELL_NOTE_WORDS = 30
_MOST_COPIES = 50  # Of one note.


def note_mark(key: str) -> str:
    """The stand-in for a note's mark. "1,2" refers to two notes."""
    return "".join(f"{MARK_START}{part}{_MARK_END}" for part in re.findall(r"[^\s,\[\]()]+", key))


def without_note_marks(text: str) -> str:
    return " ".join(_MARK.sub("", text).split()) if MARK_START in text else text


def with_superscripts_read(text: str) -> str:
    """Read the raised digits that Unicode has, as in "$4⁹⁹" and "$25¹"."""

    def read(found: re.Match[str]) -> str:
        mark = found[0].translate(FROM_SUPERSCRIPT)
        start, end = found.span()
        said = raised(text[max(start - 40, 0) : start], mark, text[end : end + 10])
        return said if said.strip() else note_mark(mark) + said

    return SUPERSCRIPT.sub(read, text)


def with_star_note(text: str, star: str) -> str:
    """Keep a note that opens with a star from being read as a list item, by writing that star as `star`.

    A line is such a note if it is the only one to open with a star, and a starred word comes before it.
    """
    bullets = list(_STAR_BULLET.finditer(text))
    if len(bullets) == 1 and STARRED.search(text, 0, bullets[0].start()):
        return text[: bullets[0].start()] + star + text[bullets[0].end() :]
    return text


def find_notes(blocks: Sequence[Block]) -> dict[int, list[Block]]:
    """Pair notes with the blocks that refer to them, and return each changed block's replacement, by place.

    A note that has moved is replaced by nothing, and a block that refers to notes by itself and its notes.
    """
    waiting: dict[str, list[int]] = {}  # The places that refer to each key, until its note comes.
    found: dict[int, dict[str, str]] = {}  # The notes of each place, by key.
    moved: set[int] = set()
    among_notes = False
    for place, block in enumerate(blocks):
        opening = _MARK.match(block.text) or _TYPED_NOTE.match(block.text)
        among_notes = bool(NOTES_HEADING.fullmatch(block.text)) or (
            among_notes and (place - 1 in moved or bool(NOTES_HEADING.fullmatch(blocks[place - 1].text)))
        )
        if not opening and (among_notes or _may_be_numbered_note(blocks, place, waiting)):
            opening = _NUMBERED_NOTE.match(block.text)
        key = opening[1].strip("[]") if opening else str(block.number) if among_notes else ""
        if key in waiting:
            text = block.text[opening.end() if opening else 0 :]
            note = without_note_marks(text).lstrip(".:) ")
            for referrer in list(dict.fromkeys(waiting.pop(key)))[:_MOST_COPIES]:
                found.setdefault(referrer, {})[key] = note
            moved.add(place)
            continue
        for key in _MARK.findall(block.text) + _TYPED_MARK.findall(block.text):
            waiting.setdefault(key.strip("[]"), []).append(place)
    changed: dict[int, list[Block]] = {place: [] for place in moved}
    for place, block in enumerate(blocks):
        if place not in moved and (place in found or MARK_START in block.text):
            changed[place] = list(_annotated(block, found.get(place, {})))
    return changed


def _may_be_numbered_note(blocks: Sequence[Block], place: int, waiting: dict[str, list[int]]) -> bool:
    """Whether a paragraph that opens with a plain number is a sentence, and neither an address nor a step."""
    block = blocks[place]
    if (
        block.role is not Role.PARAGRAPH
        or not block.text.endswith(".")
        or not re.search(r" [a-z]{2}", block.text)
    ):
        return False
    following = _NUMBERED_NOTE.match(blocks[place + 1].text) if place + 1 < len(blocks) else None
    return not following or following[1] in waiting


def _annotated(block: Block, notes: dict[str, str]) -> Iterator[Block]:
    """Part a block after each sentence that has a note, which is read only with what is just before it."""

    def marked(text: str) -> str:
        return _TYPED_MARK.sub(
            lambda mark: note_mark(mark[1]) if mark[1].strip("[]") in notes else mark[0], text
        )

    def clean(text: str) -> str:
        return re.sub(r" (?=[.,;](?: |$))", "", without_note_marks(text))

    text = marked(block.text)
    if block.cells and 0 < len(" ".join(notes.values()).split()) <= _MOST_CELL_NOTE_WORDS:
        # After its row, a note would cut the table in two and be taken for one on all the rows above.
        def noted(cell: str, label: str = "") -> str:
            keys = _MARK.findall(marked(label)) + _MARK.findall(marked(cell))
            own = [f"({notes[key].rstrip('.')})" for key in dict.fromkeys(keys) if key in notes]
            return " ".join([clean(marked(cell)), *own])

        cells = tuple((clean(marked(label)), noted(cell, label)) for label, cell in block.cells)
        yield replace(block, text=row_text(cells), cells=cells)
        return
    # A mark after a full stop would hide the end of its sentence.
    sentences = [text] if block.cells else split_sentences(_MARKS_AFTER_STOP.sub(r"\2\1", text))
    cells = tuple((clean(marked(label)), clean(marked(cell))) for label, cell in block.cells)
    shape, start = replace(block, cells=cells), 0
    for end, sentence in enumerate(sentences, 1):
        own = [notes[key] for key in dict.fromkeys(_MARK.findall(sentence)) if key in notes]
        if own or end == len(sentences):
            yield replace(shape, text=clean(" ".join(sentences[start:end])))
            yield from (Block(note, Role.NOTE, block.depth) for note in own)
            shape, start = Block("", depth=block.depth), end
