"""Take hidden and struck text out of a PDF page, and mend the lines that it stood in."""

from collections import defaultdict
from contextlib import closing
from typing import Any

from pypdfium2 import raw

from voiceapp.documents.readers.pdf.ink import Picture, seen, text_objects
from voiceapp.documents.readers.pdf.layout import follows
from voiceapp.documents.readers.pdf.text import Fragment, Frame, fragments_of

_MOST_CORRECTIONS = 300  # On a page. Each is compared with every word.


def shown_text(page: Any) -> tuple[Frame, list[Fragment], Picture]:
    """Turn the page upright, and give the fragments that count and the page without its text."""
    with closing(page.get_textpage()) as text_page:
        frame, fragments = fragments_of(page, text_page)
    turn = page.get_rotation()
    page.set_rotation(90 * frame.turns)
    kept, ground = seen(page, fragments)
    if len(kept) == len(fragments):
        return frame, kept, ground
    showing = set(map(id, kept))
    page.set_rotation(turn)
    whole = _with_lost_letters(
        page, frame, fragments, {each.owner for each in fragments if id(each) not in showing}
    )
    page.set_rotation(90 * frame.turns)
    if whole != fragments:
        fragments, showing = whole, set(map(id, seen(page, whole)[0]))
    return frame, _mended(fragments, showing), ground


def _with_lost_letters(
    page: Any, frame: Frame, fragments: list[Fragment], hiding: set[int]
) -> list[Fragment]:
    """Restore letters that PDFium drops as doubles: it gives "$18" over a covered "$15" as "8"."""
    texts = [text for owner, text in text_objects(page).items() if owner in hiding]
    for text in texts:
        raw.FPDFPageObj_SetIsActive(text, False)
    with closing(page.get_textpage()) as text_page:
        again = _by_owner(fragments_of(page, text_page, frame)[1])
    for text in texts:
        raw.FPDFPageObj_SetIsActive(text, True)
    owned = _by_owner(fragments)
    owned |= {owner: own for owner, own in again.items() if _length(own) > _length(owned.get(owner, []))}
    return [each for own in owned.values() for each in own]


def _by_owner(fragments: list[Fragment]) -> dict[int, list[Fragment]]:
    owned = defaultdict(list)
    for each in fragments:
        owned[each.owner].append(each)
    return dict(owned)


def _length(fragments: list[Fragment]) -> int:
    return sum(len(each.run.text) for each in fragments)


def _mended(fragments: list[Fragment], showing: set[int]) -> list[Fragment]:
    """Put a correction in the place of what it covers, and close the gaps, which would read as a table."""
    kept = [each for each in fragments if id(each) in showing]
    hidden = [each for each in fragments if id(each) not in showing and each.is_upright]
    over = {
        id(old): [new for new in kept if new.is_upright and old.box.inset(-1).holds(*new.box.centre)]
        for old in hidden[:_MOST_CORRECTIONS]
    }
    waiting = {id(new) for own in over.values() for new in own}
    moved = set(waiting)
    mended: list[Fragment] = []
    is_after_gap = False
    for each in fragments:
        if id(each) in showing:
            if id(each) not in moved:
                each.run.is_attached &= not (is_after_gap and each.run.text[0] not in ".,;:!?)")
                mended.append(each)
                is_after_gap = False
            continue
        for new in over.get(id(each), []):
            if id(new) in waiting:
                waiting.remove(id(new))
                new.run.is_attached = False
                mended.append(new)
        if mended and not over.get(id(each)) and follows(mended[-1].run, each.run):
            mended[-1].run.right = max(mended[-1].run.right, each.run.right)
        is_after_gap = True
    return mended
