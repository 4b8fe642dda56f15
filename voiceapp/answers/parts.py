"""Put lines into words, in parts that are short enough to listen to."""

import re
from collections.abc import Iterator, Mapping, Sequence

from voiceapp.answers.answer import Part
from voiceapp.answers.page import Page
from voiceapp.answers.rows import say_row
from voiceapp.documents.document import Role
from voiceapp.documents.outline import as_sentence

_PART_WORDS = 45
_WHOLE_WORDS = 60  # A unit up to this long is better read through than interrupted.
_MOST_PARTS = 30
_YES_OR_NO = re.compile(r"(?:Yes|No|Maybe|It depends)\b[.,!]")
_JOINING = re.compile(r"([,;]? (?:and|or))\.$")  # An item that runs on into the next.


def parts_of(
    page: Page, unit: Sequence[int], said: Mapping[int, str], asked_heading: bool
) -> tuple[Part, ...]:
    """The unit, then what follows it on the page, then what comes before.

    `said` has other words for some lines. `asked_heading` says that the caller asked what the heading does.
    """
    first = page.lines[unit[0]]
    # A "yes" to the heading's question may be wrong for the caller's, and a bare list needs a name.
    is_bare = bool(_YES_OR_NO.match(first.text)) or (first.opens_item and len(unit) > 1)
    headed = page.opens_section(unit[0]) and is_bare and not asked_heading
    is_long = sum(page.lines[place].words for place in unit) > _WHOLE_WORDS
    runs = list(_cut(page, unit)) if is_long else [list(unit)]
    parts = [
        _part(page, places, said, headed or number > 0, unfinished=number < len(runs) - 1)
        for number, places in enumerate(runs)
    ]
    rest = [place for place in (*range(unit[-1], len(page.lines)), *range(unit[-1])) if place not in unit]
    for places, _ in zip(_cut(page, rest), range(_MOST_PARTS), strict=False):
        parts.append(_part(page, places, {}, headed=True, unfinished=bool(_items_read(page, places[-1]))))
    return tuple(parts)


def _cut(page: Page, places: Sequence[int]) -> Iterator[list[int]]:
    """Runs that end between items where they can, and never on a lead-in."""
    run: list[int] = []
    for place in places:
        words = sum(page.lines[each].words for each in run)
        may_stop = run and (not page.lines[run[-1]].promises or words > _WHOLE_WORDS)
        may_stop = may_stop and not all(page.lines[each].promises for each in run)
        if may_stop and (words + _words_ahead(page, place) > _PART_WORDS or page.opens_section(place)):
            yield run
            run = []
        run.append(place)
    if run:
        yield run


def _words_ahead(page: Page, place: int) -> int:
    """Those of a line, or of the whole item that it opens."""
    words = page.lines[place].words
    if page.lines[place].opens_item:
        while (following := page.after(place)) and following.block.depth and not following.opens_item:
            words, place = words + following.words, place + 1
    return words


def _part(page: Page, places: Sequence[int], said: Mapping[int, str], headed: bool, unfinished: bool) -> Part:
    texts = []
    for place in places:
        line = page.lines[place]
        if page.opens_section(place) and (headed or place != places[0]):
            heading = line.heading or (page.title if page.title.endswith("?") and place == 0 else "")
            texts += [as_sentence(heading)] if heading else []
        text = said.get(place) or (say_row(line.block.cells) if line.is_row else line.text)
        if line.block.role is Role.STEP and line.opens_block:
            text = f"Step {line.block.number}: {text}"
        texts.append(
            as_sentence(_JOINING.sub("", text)) if place == places[-1] else _JOINING.sub(r"\1", text)
        )
    items = _items_read(page, places[-1]) if unfinished else None
    quotes = tuple(page.lines[place].written for place in places)
    return Part(" ".join(texts), quotes, unfinished, items)


def _items_read(page: Page, last: int) -> tuple[int, int] | None:
    """How far into a list the line `last` is, unless it ends the list."""
    start = last
    while page.lines[start].block.depth > 1 and not page.opens_section(start):
        start -= 1
    if not (page.lines[start].block.depth or page.lines[start].is_row):
        return None
    entries = page.entries(page.list_around(start))
    read = sum(entry <= last for entry in entries)
    return (read, len(entries)) if 0 < read < len(entries) else None
