"""Join the fragments of a PDF page into words, reading raised text for what it means."""

import re
from collections.abc import Iterable
from itertools import pairwise

from voiceapp.documents.notes import note_mark
from voiceapp.documents.raised import is_small_cents, raised
from voiceapp.documents.readers.pdf.layout import Box, Run, body_size

_MOST_STRAYS = 200  # On a page. Each is compared with every word.
_BLANK = re.compile(r"_{3,}")  # The line of a form, to be written on.


def words_of(fragments: list[Run]) -> list[Run]:
    parts = _strays_placed(_joined(fragments))
    # With a note 12 on the page, "$25" and a raised 12 is not $25.12.
    notes = {mark.text for before, mark, after in _triples(parts) if _opens_note(before, mark, after)}
    words: list[Run] = []
    was_raised = False
    for before, part, after in _triples(parts):
        host = words[-1] if words else None
        if host and _is_raised(part, host) and -0.3 < _gap(host, part) < 0.6:
            space = " " * (_gap(host, part) > 0.2)
            following = " " * (_gap(part, after) > 0.2) + after.text if after else ""
            context = " ".join(word.text for word in words[-3:]) + space
            said = raised(context, part.text, following)
            is_mark = not said.strip() or (part.text in notes and said[0] in ".:")
            host.text += note_mark(part.text) + " " * said.isspace() if is_mark else space + said
            host.right, was_raised = part.right, True
        elif host and (cents := _lowered_cents(host, part, after)):
            host.text, host.right, was_raised = host.text + cents, part.right, True
        elif after and _opens_note(before, part, after):
            said = raised("", part.text, after.text).strip()
            part.text = said or note_mark(part.text)
            part.size, part.baseline, part.is_bold = after.size, after.baseline, after.is_bold
            words.append(part)
            was_raised = True
        elif host and _is_level(host, part, 0.6) and _touches(host, part, was_raised):
            host.text, host.right, was_raised = host.text + part.text, part.right, False
        else:
            words.append(part)
            was_raised = False
    for word in words:
        word.text = _BLANK.sub("", word.text).strip()
    return [word for word in words if word.text]


def with_added(words: list[Run], added: Iterable[tuple[Box, str]]) -> list[Run]:
    """Put the text of each field or tick box on the line of its label."""
    words, size = list(words), body_size(words)
    for box, text in added:
        beside = [at for at, word in enumerate(words) if box.top < word.baseline - word.size / 3 < box.bottom]
        new = Run(text, box.left, min(box.right, box.left + len(text) * size), box.centre[1] + size / 3, size)
        if not beside:
            words.append(new)
            continue
        at = min(beside, key=lambda at: max(words[at].left - box.right, box.left - words[at].right))
        new.baseline, new.size = words[at].baseline, words[at].size
        words.insert(at + (words[at].left < box.left), new)
    return words


def _triples(parts: list[Run]) -> Iterable[tuple[Run | None, Run, Run | None]]:
    return zip([None, *parts], parts, [*parts[1:], None], strict=False)


def _gap(before: Run, after: Run) -> float:
    """The space between two runs, in ems."""
    return (after.left - before.right) / max(before.size, after.size)


def _is_level(one: Run, other: Run, ems: float) -> bool:
    return abs(one.baseline - other.baseline) < ems * max(one.size, other.size)


def _touches(before: Run, after: Run, was_raised: bool = False) -> bool:
    return -0.5 < _gap(before, after) < (0.5 if after.is_attached else 0.1 if was_raised else -0.5)


def _is_raised(part: Run, host: Run) -> bool:
    rise = (host.baseline - part.baseline) / host.size
    return rise < 0.75 and part.size <= host.size and rise > (0.1 if part.size < 0.87 * host.size else 0.25)


def _lowered_cents(host: Run, part: Run, after: Run | None) -> str:
    """A price's cents with their point, if `part` is that. They are set low as well as high."""
    is_lowered = part.baseline > host.baseline and part.size < host.size and _is_level(host, part, 0.75)
    if not (is_lowered and -0.3 < _gap(host, part) < 0.2):
        return ""
    said = raised(host.text, part.text, after.text if after else "")
    return said if re.fullmatch(r"\.\d\d", said) else ""


def _opens_note(before: Run | None, mark: Run, after: Run | None) -> bool:
    if before and _is_level(before, mark, 0.75) and -0.3 < _gap(before, mark) < 0.6:
        return False
    return after is not None and _is_raised(mark, after) and -0.3 < _gap(mark, after) < 4


def _joined(fragments: list[Run]) -> list[Run]:
    parts: list[Run] = []
    for each in fragments:
        last = parts[-1] if parts else None
        if last and _is_level(last, each, 0.1) and _touches(last, each):
            last.text += "." * is_small_cents(last.text, each.text, each.size / last.size)
            last.text, last.right, last.size = last.text + each.text, each.right, max(last.size, each.size)
        else:
            parts.append(each)
    return parts


def _strays_placed(parts: list[Run]) -> list[Run]:
    """Move each raised mark that was drawn out of turn to the word that it follows."""
    strays = [
        part
        for before, part in pairwise([parts[-1], *parts] if parts else [])
        if len(part.text) <= 3 and not (_is_level(before, part, 0.75) and -0.3 < _gap(before, part) < 0.6)
    ]
    for stray in strays[:_MOST_STRAYS]:
        hosts = (each for each in parts if _is_raised(stray, each) and -0.3 < _gap(each, stray) < 0.3)
        if host := next(hosts, None):
            parts = [each for each in parts if each is not stray]
            parts.insert(next(at for at, each in enumerate(parts) if each is host) + 1, stray)
    return parts
