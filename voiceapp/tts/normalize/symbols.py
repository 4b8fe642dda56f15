"""Read out or drop symbols, and keep the punctuation that a voice can use."""

import re
import unicodedata

from voiceapp.tts.normalize.numerals import letters
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, any_of

_PLAIN = str.maketrans(
    {"’": "'", "‘": "'", "ʼ": "'", "“": '"', "”": '"', "⁄": "/", "‐": "-", "‒": "–", "º": "°"}
    | {"″": '"', "′": "'", "〜": "~", "∼": "~", "№": "No.", "˚": "°", "∗": "*", "✱": "*", "⌗": "#"}
    | dict.fromkeys("™®\u00ad\u200b\ufeff", "")
)

_RAISED = "⁰¹²³⁴-⁹"
# A raised number is a note mark after a price, a year, a word or a stop. Elsewhere it is a power.
_NOTE_MARK = re.compile(
    rf"([$£€][0-9,.]{{0,12}}[0-9]|[0-9]{{4}}|[^\W\d{_RAISED}]{{3}}|(?<![0-9])[.,]|[%)])[{_RAISED}]{{1,3}}"
)

_NOTES = r"update|vague|sic|edit|[a-z ]{1,30}(?: needed|\?)"  # As in [citation needed] and [by whom?].

_WORDS = {
    "&": "and",
    "%": "percent",
    "+": "plus",
    "−": "minus",
    "±": "plus or minus",
    "×": "times",
    "÷": "divided by",
    "=": "equals",
    "≠": "is not equal to",
    "≈": "is about",
    "≤": "at most",
    "≥": "at least",
    "@": "at",
    "°": "degrees",
    "°C": "degrees Celsius",
    "°F": "degrees Fahrenheit",
    "§": "section",
    "©": "copyright",
    "→": "to",
    "√": "the square root of",
    "∞": "infinity",
    "¢": "cents",
    "‰": "per thousand",
    "¶": "paragraph",
    "~": "about",
    "<": "less than",
    ">": "more than",
    "π": "pi",
    "Ω": "ohms",
    "←": "left arrow",
    "↑": "up arrow",
    "↓": "down arrow",
    "↔": "to and from",
    "⌘": "command",
    "☰": "menu",
    "⚠": "warning,",
    "♿": "wheelchair accessible",
    **dict.fromkeys("☎📞", "phone"),
    **dict.fromkeys("✓✔✅☑", "yes,"),
    **dict.fromkeys("✗✘❌☐", "no,"),
}


def plain(text: str) -> str:
    """Normalise characters and spaces, so that the rules need know only one form of each."""
    # Normalising would make 2½ into 21/2, and 10² into 102.
    text = re.sub("(?=[¼-¾⅐-⅞])", " ", text.translate(_PLAIN))
    text = re.sub(f"([$£€][0-9,]{{1,9}})(?=[{_RAISED}₀-₉]{{2}}(?![{_RAISED}₀-₉]))", r"\1.", text)
    text = _NOTE_MARK.sub(r"\1", text)
    text = re.sub("(?<=[0-9])(?=[⁰¹²³⁴-⁹⁻])", "^", text)
    text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    text = re.sub(r"\d", lambda match: str(int(match[0])), text)
    return " ".join("".join(mark if mark.isprintable() else " " for mark in text).split())


_NAMES = {
    "!": "exclamation mark",
    "@": "at sign",
    "#": "pound sign",
    "$": "dollar sign",
    "%": "percent sign",
    "^": "caret",
    "&": "ampersand",
    "*": "asterisk",
    "?": "question mark",
    "_": "underscore",
    "-": "hyphen",
    "+": "plus sign",
    "=": "equals sign",
    "~": "tilde",
    "/": "slash",
    "\\": "backslash",
    "<": "less than sign",
    ">": "greater than sign",
}
_NAMED = any_of(_NAMES)


def _named(match: RegexMatch) -> str:
    """Name marks that are themselves the subject, as in the rules for a password. A rule or `=>` is not."""
    marks = re.findall(_NAMED, match[0])
    is_list = len(set(marks)) == len(marks) and not set(marks) <= set("*#+/-<=>")
    return ", ".join(_NAMES[mark] for mark in marks) if is_list else match[0]


LISTS = [Rewrite(rf"(?<![^ (\"]){_NAMED}(?:(?:,? (?:or |and )?)?{_NAMED}){{2,20}}(?![\w$#@])", _named)]

CITATIONS = [
    Rewrite(r"[/\[](?=[^/\[\]]{0,40}[ˈˌː])[^/\[\]]{1,60}[/\]]", " "),  # A pronunciation, in phonetic script.
    Rewrite(r"(?<!\[)\[(?:[0-9][0-9, –-]{0,15}|(?i:note|nb?) [0-9]{1,3}|" + _NOTES + r")\]", ""),
    Rewrite(r"(?<=[.,;\")])\[[a-z]\](?!\w)", ""),
    Rewrite(
        r"(?<=[.,\"])(?<![ap]\.m\.)(?: ?:[0-9]{1,4}(?:[–-][0-9]{1,4})?){1,4}(?= |$)", ""
    ),  # Pages: ".:292"
    Rewrite(r"\[([A-Za-z])\]([a-z]{1,20})", r"\1\2"),  # An editor's change to a quotation: "[T]he".
    Rewrite(r"\b([A-Za-z]{1,20})\[(e?[ds]|ing)\]", r"\1\2"),
]


def _stars(match: RegexMatch) -> str:
    full = len(match[0].rstrip("☆"))
    out_of = f" out of {len(match[0])}" if "☆" in match[0] else ""
    return f"{full}{out_of} stars"


RULES = [
    Rewrite(r"\b([A-G])[#♯]", r"\1 sharp"),
    Rewrite(r"(?<![\w#])#(?=[^\W\d])", "hashtag "),
    Rewrite(r"(?<=[a-z])#(?!\w)", " number"),
    Rewrite(r"\b(O|AB)[-−](?=[.,;)]| |$)", r"\1 negative"),
    Rewrite(r"\b([A-D])[-−](?=[.,;)]| or (?:better|higher|above)|$)", r"\1 minus"),
    Rewrite(r"(?<=\w) ?(?:->|=>|[⇒➔➜]) ?(?=\w)", " → "),
    Rewrite(r"(?<=\w) [>›»▸] (?=[A-Z])", ", then "),  # A path through menus.
    Rewrite(r"<(?=\S)([^<>]{1,60})>|^>+|>>+|<<+|~~+|==+", r" \1 "),  # Brackets and ornaments.
    Rewrite(r"\b((?:with|by|an?) )\(?\*\)?(?![\w*])", r"\1asterisk"),
    Rewrite(r"(?<!\S)\*(?= (?:is|means|marks|indicates|denotes)\b)", "star"),
    Rewrite(r"\b([A-Z])&([A-Z])\b", lambda match: f"{letters(match[1])} and {letters(match[2])}"),
    Rewrite(any_of(_WORDS), lambda match: f" {_WORDS[match[0]]} "),
    Rewrite(r"\b(\w{1,30})\(s\)", r"\1s"),
    Rewrite(r"\b(\w{1,30})\)'s\b", r"\1's"),
    # Voices run straight through brackets and dashes, where a reader pauses.
    Rewrite(r"[()—|•·…]|\.{2,}(?= ?\w)| [-–]+ |--+", ", "),
    Rewrite(r"(?<=\w)–(?=\w)", "-"),
    Rewrite(r"[^\w .,;:!?'\u0300-\u036f-]|_", " "),
]

# These read digits, so they come before the numbers are words.
COMPARISONS = [
    Rewrite(r"\+ ?/ ?[-−]", "±"),
    Rewrite(r"(?<![★⭐☆])(?:[★⭐]{2,10}☆{0,8}|★☆{1,9})", _stars),
    Rewrite(r"(?<=[0-9]) ?[★⭐]|(?<=\b[1-5])\*(?= (?:hotel|rat|review|resort))", " star"),
    Rewrite(r"(?<=[0-9])(?: \* |\*)(?=[$£€]?[0-9])", " times "),
    Rewrite(r"(?<=[0-9] )[-=]>(?= ?[$£€]?[0-9])", "to "),
    Rewrite(r"(?<=[0-9])\^3\b", " cubed"),
    Rewrite(r"<= ?(?=[$£€]?[0-9])", "at most "),
    Rewrite(r">= ?(?=[$£€]?[0-9])", "at least "),
    Rewrite(r"< ?(?=[$£€]?[0-9])", "less than "),
    Rewrite(r"> ?(?=[$£€]?[0-9])", "more than "),
    Rewrite(r"(?<=[0-9])\^2\b", " squared"),
    Rewrite(r"(?<=[0-9])\^(?=[-−]?[0-9])", " to the power of "),
]


def tidy(text: str) -> str:
    """Close the gaps that the rules left: one mark between words, the strongest, and none to start with."""
    text = re.sub(r"[ .,;:!?]{2,}", _one_mark, f"{text} ").lstrip(" .,;:!?").rstrip(" ,")
    return text if any(map(str.isalnum, text)) else ""


def _one_mark(run: re.Match[str]) -> str:
    return next((f"{mark} " for mark in "?!.;:," if mark in run[0]), " ")
