"""The whole unit around a line: what must be read with it, and no more."""

import re
from collections.abc import Collection

from voiceapp.answers.kinds import has_wanted
from voiceapp.answers.page import Line, Page
from voiceapp.documents.document import Role
from voiceapp.index.lexical import stem_keys
from voiceapp.text.tags import tagged_runs
from voiceapp.understanding.kinds import Wanted

_OPENING_WORDS = 32
_SHORT_LIST_WORDS = 30
_LEAST_WORDS = 4  # A bare "Yes." or "You:" says too little.
_ADDRESS_LINE_WORDS = 7
_LONGEST_ANTECEDENT_WORDS = 28
_LINES_BEFORE_A_LIST = 3

_REFERS_BACK = re.compile(
    r"(?:It|They|This|These|That|Those|Both|Such|Otherwise|Then|Instead|If (?:so|not))\b"
)
_REFERS_TO_NOTHING = re.compile(r"It (?:is|may be|can be|[’']s) \w+ (?:to|that)\b|It takes\b|This page\b")
_QUALIFIES = re.compile(r"(?:However|But|Except|Otherwise|Unless|Or|If not|This does(?: not|n[’']t))\b")
_ADDS_A_LIST = re.compile(r"(?:And|Or|Plus)\b", re.IGNORECASE)
_JOINED = re.compile(r"\b(?:and|or)\W*$", re.IGNORECASE)


def opening_at(page: Page, place: int) -> list[int]:
    """The start of a page or a section: its first paragraph, as far as that is short."""
    unit = unit_at(page, place, Wanted.HELP, ())
    while (following := page.after(unit[-1])) and not following.opens_block:
        if sum(page.lines[each].words for each in unit) + following.words > _OPENING_WORDS:
            break
        unit += _with_sequel(page, unit[-1] + 1)
    return unit


def unit_at(page: Page, place: int, wanted: Wanted, asked: Collection[int]) -> list[int]:
    """The places of the lines to read. `asked` has the question's stems."""
    line = page.lines[place]
    if line.opens_item or line.is_row:
        return _of_list(page, place, wanted, asked)
    if line.words <= _ADDRESS_LINE_WORDS and (start := _start_of_lines(page, place)) is not None:
        return _with_sequel(page, start)
    if (
        line.promises
        and (end := _end_of_promised(page, place)) > place + 1
        and page.lines[place + 1].opens_item
    ):
        return [*_lead_in(page, place + 1), *range(place + 1, end)]
    return [*_antecedent(page, place), *_with_sequel(page, place)]


def _of_list(page: Page, place: int, wanted: Wanted, asked: Collection[int]) -> list[int]:
    line, whole = page.lines[place], page.list_around(place)
    lead_in = _lead_in(page, whole.start)
    wants_a_detail = has_wanted(wanted, line.text) is not None or wanted is Wanted.YES_OR_NO
    if not _singles_out(page, place, whole, lead_in, asked) or (
        line.block.role is Role.STEP and not wants_a_detail
    ):
        return [*lead_in, *whole]
    if line.is_row:
        return [place, *_notes(page, whole[-1])]
    is_condition = any(_JOINED.search(page.lines[each].text) for each in whole)
    if line.block.role is Role.STEP or (
        _is_clause(line) and not is_condition and not _leads_on(page, lead_in)
    ):
        return _with_sequel(page, place)
    if is_condition and has_wanted(wanted, line.text):
        return [place]
    is_short = sum(page.lines[each].words for each in whole) <= _SHORT_LIST_WORDS
    return [*lead_in, *(whole if is_short or is_condition else _with_sequel(page, place))]


def _singles_out(page: Page, place: int, whole: range, lead_in: list[int], asked: Collection[int]) -> bool:
    """Whether the question has a word of this entry that is not true of the whole list."""
    line = page.lines[place]
    common = frozenset.intersection(
        *(stem_keys(page.lines[each].text) for each in page.entries(whole) or [place])
    )
    above = stem_keys(" ".join([page.title, line.heading, *(page.lines[each].text for each in lead_in)]))
    return not (stem_keys(line.text) - common - above).isdisjoint(asked)


def _lead_in(page: Page, first_entry: int) -> list[int]:
    if page.opens_section(first_entry):
        return []
    last = first_entry - 1
    line = page.lines[last]
    if not (line.promises or line.opens_item):
        return []
    first = last - (line.words < _LEAST_WORDS and not line.opens_block)
    return list(range(_start_of_promise(page, first), first_entry))


def _start_of_promise(page: Page, place: int) -> int:
    """ "All of these must be true:" needs the sentence before it, which says what for."""
    line = page.lines[place]
    is_first = page.opens_section(place) or page.lines[place - 1].block.depth != line.block.depth
    return place if is_first or not page.lines[place - 1].promises else place - 1


def _leads_on(page: Page, lead_in: list[int]) -> bool:
    """Whether the items end the lead-in's sentence, as after "You qualify if:", and are no facts alone."""
    return any(re.search(r"\b(?:if|when|unless|must|true|not)\b", page.lines[each].text) for each in lead_in)


def _is_clause(line: Line) -> bool:
    """Whether it has a subject and a verb, or is an instruction, and so can stand without its lead-in."""
    tags = [token.tag for each in tagged_runs(line.text) for token in each]
    return (
        len(tags) >= _LEAST_WORDS
        and tags[0] not in ("aux", "prep")
        and not {"verb", "aux"}.isdisjoint(tags[1:])
    )


def _antecedent(page: Page, place: int) -> list[int]:
    """The sentence before, where this one needs it for what "it" or "this fee" stands for."""
    line = page.lines[place]
    needs_it = line.block.role is Role.NOTE and line.opens_block and line.words < 2 * _LEAST_WORDS
    needs_it |= bool(_REFERS_BACK.match(line.text)) and not _REFERS_TO_NOTHING.match(line.text)
    if not needs_it or page.opens_section(place):
        return []
    before = page.lines[place - 1]
    is_plain = before.block.depth == line.block.depth and not before.is_row
    return [place - 1] if is_plain and before.words <= _LONGEST_ANTECEDENT_WORDS else []


def _with_sequel(page: Page, place: int) -> list[int]:
    """A line, and what it promises or what qualifies it."""
    line, following = page.lines[place], page.after(place)
    introduces_list = following and following.opens_item and following.block.depth > line.block.depth
    if line.promises or (line.opens_item and introduces_list):
        return list(range(place, _end_of_promised(page, place)))
    too_short = line.words < _LEAST_WORDS and not line.opens_item
    if following and (too_short or line.text.endswith("?") or _QUALIFIES.match(following.text)):
        return [place] if following.opens_item else [place, *_with_sequel(page, place + 1)]
    return [place, *_notes(page, place)]


def _notes(page: Page, place: int) -> list[int]:
    """The first sentence of a note that comes straight after."""
    note = page.after(place)
    return (
        [place + 1]
        if note and note.opens_block and note.block.role is Role.NOTE and not note.promises
        else []
    )


def _end_of_promised(page: Page, place: int) -> int:
    """Where the list, the table or the lines that a lead-in promises come to an end."""
    lines = page.lines
    reach = 1 if lines[place].text.endswith(":") else _LINES_BEFORE_A_LIST
    for start in range(place + 1, min(place + 1 + reach, len(lines))):
        if lines[start].is_row or (
            lines[start].opens_item and lines[start].block.depth > lines[place].block.depth
        ):
            end = page.list_around(start).stop
            more = page.after(end - 1)
            return (
                _end_of_promised(page, end)
                if more and more.promises and _ADDS_A_LIST.match(more.text)
                else end
            )
    end = min(place + 2, len(lines))
    while _is_short_line(lines[end - 1]) and (following := page.after(end - 1)) and _is_short_line(following):
        end += 1
    return _end_of_promised(page, end - 1) if end - 1 > place and lines[end - 1].promises else end


def _start_of_lines(page: Page, place: int) -> int | None:
    """The lead-in of a run of short lines, such as an address, if this line is in one."""
    while _is_short_line(page.lines[place]) and not page.opens_section(place):
        place -= 1
        if page.lines[place].text.endswith(":"):
            return place
    return None


def _is_short_line(line: Line) -> bool:
    return (
        line.opens_block and not line.opens_item and not line.promises and line.words <= _ADDRESS_LINE_WORDS
    )
