"""Say tick boxes, ticks and crosses as yes or no, in any format.

A reader writes a box as `TICKED` or `UNTICKED` beside its label. `outline` and `table_row` then turn every
box, tick and cross into a word.
"""

import re

# Not a real tick, beside which the "☒" that authors type for yes would be taken for a no.
TICKED, UNTICKED = "⊠", "☐"
_YES, _NO = "☑☒⊠🗹🗷✓✔✅🗸", "☐□◻⬜❏❑✗✘✕✖❌❎🗴🗶🚫"
_EMPTY_BOXES = "☐□◻⬜❏❑"
_TICK = re.compile(f"([{_YES}{_NO}])[\ufe0e\ufe0f]?")
_TYPED_BOX = re.compile(r"(?<!\S)\[([ _xX✓✔])\](?![^\s,.;])")
# Alone, each of these is a bullet. A filled one and an empty one on the same line are a choice.
_CHOICES = [
    (re.compile(rf"(?<!\S)(?:{filled})(?= ?\w)"), re.compile(rf"(?<!\S)(?:{empty})(?= ?\w)"))
    for filled, empty in (("[●◉⦿🔘]", "[○◯⚪]"), ("[■◼⬛]", "[□◻⬜]"), (r"\([xX•*]\)", r"\( \)"))
]
_YES_OR_NO = re.compile(r"yes|no|n/a", re.I)


def typed_ticks(rows: list[list[str]]) -> list[list[str]]:
    """Write as ticks and crosses the letters and dots that stand for them in a table's cells."""
    used = {cell for row in rows for cell in row[1:]}
    # An "x" is a tick, unless the table has real ticks, beside which it is a cross.
    marks = dict.fromkeys("xX", "✗" if ticks_in("".join(map("".join, rows))) else "✓")
    for yeses, noes in (("●•◉■", "○◯"), ("Y" * ("N" in used), "N")):
        if used.intersection(yeses):
            marks |= dict.fromkeys(yeses, "✓") | dict.fromkeys(noes, "✗")
    return [row[:1] + [marks.get(cell, cell) for cell in row[1:]] for row in rows]


def with_boxes(text: str) -> str:
    """Write typed boxes, such as "[x]" and "[ ]", as the characters."""
    for filled, empty in _CHOICES:
        if empty.search(text) and filled.search(text):
            text = filled.sub(TICKED, empty.sub(UNTICKED, text))
    return _TYPED_BOX.sub(lambda box: UNTICKED if box[1] in " _" else TICKED, text) if "[" in text else text


def ticks_in(text: str) -> set[str]:
    return set(_TICK.findall(text))


def is_blank_form(ticks: set[str]) -> bool:
    return ticks <= set(_EMPTY_BOXES)


def without_ticks(text: str) -> str:
    return " ".join(_TICK.sub(" ", text).split())


def ticks_as_words(text: str, around: set[str] | None = None) -> str:
    """Turn "☑ Water ☐ Power" into "Water: yes, Power: no". `around` holds the marks used near it."""
    first, *rest = _TICK.split(text)
    if not rest:
        return text
    marks, labels = rest[::2], rest[1::2]
    around = (around or set()) | set(marks)
    # Word ticks a box with a cross. Only beside a real tick does that cross mean no.
    noes = _NO + "☒🗷" * bool(around & set("☑🗹✓✔✅"))
    answers = ["no" if mark in noes else "yes" for mark in marks]
    if not re.search(r"\w", labels[-1]):  # Each mark follows its label.
        first, labels = "", [first, *labels[:-1]]
    elif len(marks) == 1 and re.search(r"\w $", first) and labels[0].lstrip()[:1].islower():
        return f"{first}{'a cross' if answers[0] == 'no' else 'a tick'}{labels[0]}".replace(" a a ", " a ")
    elif not first and around <= set("✓✔✅🗸"):  # With no cross anywhere, ticks are only bullets.
        return ", ".join(label.strip(" ,") for label in labels)
    labels = [label.strip(" ,;:.|/") for label in labels]
    pairs = list(zip(labels, answers, strict=True))
    if len(pairs) > 1 and all(map(_YES_OR_NO.fullmatch, labels)):
        said = ", ".join(label for label, answer in pairs if answer == "yes") or "not answered"
    else:
        said = ", ".join(map(_answered, labels, answers, marks))
    return f"{first.strip()} {said}".strip()


def _answered(label: str, answer: str, mark: str) -> str:
    # "✗ No dogs" says it already, and a second no would undo the first. "☐ No dogs" does not say it.
    if answer == "no" and re.match(r"(?:no|not|never|do not|don['’]t)\b", label, re.I):
        return f"{label}: not ticked" if mark in _EMPTY_BOXES else label
    if label.lower() == answer:
        return label
    return f"{label}{' ' if label.endswith('?') else ': '}{answer}" if label else answer
