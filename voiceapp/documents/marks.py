"""Say what raised text and tick boxes mean, in any format.

A reader passes each raised run through `raised`, and writes a box as `TICKED` or `UNTICKED` beside its label.
`outline` and `table_row` then turn every box, tick and cross into a word. To keep a footnote with its text,
see `notes.py`.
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

_NOTE_MARK = re.compile(
    r"[\[(]?(?:(?:note )?\d{1,3}|[a-z]|[ivx]{1,4}|[*†‡§¶#]+)[\])]?"
    r"(?: ?[,–-]? ?[\[(]?(?:\d{1,3}|[*†‡])[\])]?){0,8}"
    r"|[a-z](?:, ?[a-z])+|\[[^\]]{1,30}\]"
)
_WHOLE_PRICE = re.compile(r"(?:[$£€¥₹]|\b(?:USD|EUR|GBP|CAD|AUD|CHF)) ?\d+(?:,\d{3})*([.,]?)$")
_LENGTH = re.compile(r"(?:(?<![^\W\d])(?:[kcm]?m|ft|yd|mi)|\d ?in|\b[a-z](?<![ai])(?<!['’.].))$")
_POWER_OF_TEN = re.compile(r"\d ?[x×*·] ?10$")
SUPERSCRIPT = re.compile("[⁰¹²³⁴-⁹⁻]+(?:[,˒][⁰¹²³⁴-⁹]+)*")
FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻˒", "0123456789-,")


def raised(before: str, text: str, after: str = "") -> str:
    """What to write in place of raised `text`, given the text on each side of it. A note mark gives "".

    Where the format itself says that a run is a note mark, leave it out without asking: "$25" and
    note 12 look just like $25.12.
    """
    before, mark = before[-40:], text.strip()
    gap = " " * text[-1:].isspace()
    follows_digit = before[-1:].isdigit()
    if price := _WHOLE_PRICE.search(before.removesuffix(" ")):
        if cents := re.fullmatch(r"[.,]?(\d\d)", mark):
            return ("" if price[1] else ".") + cents[1] + gap if not before.endswith(" ") else gap
    elif follows_digit and re.fullmatch(r"[.,]?\d\d", mark):
        if re.match(r" ?[ap]\.?m\b", after, re.I):
            return f":{mark[-2:]}{gap}"
        if mark[0] in ".," or re.match(r" ?[€$£]", after):
            return f".{mark[-2:]}{gap}"
    if mark.isdigit() and re.match(r"[/⁄][\d₀-₉]", after):
        return " " * follows_digit + mark
    if mark in ("2", "3") and _LENGTH.search(before):
        return "²³"[int(mark) - 2] + gap
    if re.fullmatch(r"[-−]?\d{1,3}", mark) and (
        _POWER_OF_TEN.search(before) or (follows_digit and mark[0] in "-−")
    ):
        return f" to the power of {re.sub('[-−]', 'minus ', mark)}{gap}"
    if follows_digit and mark in ("o", "0", "º") and re.match(r" ?[CF]\b", after):
        return "°"
    if mark.upper() in ("TM", "SM", "(R)", "®", "™", "℠") or _NOTE_MARK.fullmatch(mark):
        return gap or " " * (before[-1:].isalnum() and after[:1].isalnum())
    # Anything else is part of the text, as in "1st", but its digits must not run into a number.
    opening = " " * (before[-1:].isalnum() and (mark[:1].isdigit() or " " in mark or len(mark) > 3))
    return opening + text + " " * (text[-1:].isdigit() and after[:1].isdigit())


def is_small_cents(before: str, text: str, share: float) -> bool:
    """Whether `text`, set at this share of the size of the price `before` it, is that price's cents."""
    return share < 0.8 and bool(re.fullmatch(r"\d\d[.,;]?\s*", text) and re.search(r"[$£€]\d+$", before))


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
