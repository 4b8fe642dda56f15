"""What kind of answer a question wants: an amount, a time, a name and so on."""

import re
from enum import StrEnum

from voiceapp.text.stems import content_stems
from voiceapp.text.words import words


class Wanted(StrEnum):
    AMOUNT = "amount"
    COUNT = "count"
    DURATION = "duration"
    TIME = "time"
    PERSON = "person"
    PLACE = "place"
    CONTACT = "contact"
    METHOD = "method"
    DEFINITION = "definition"
    YES_OR_NO = "yes_or_no"
    FACT = "fact"  # Any other question.
    HELP = "help"  # A statement, a story or a bare topic, which asks nothing in particular.


# Nouns that only frame a question. A page can give a price without the word.
FRAMING_STEMS = frozenset(
    content_stems(
        "cost price fee time hour day date year way kind type sort thing information number name amount place"
        " people person question option step process location address phone rule charge"
    )
)

_VERB = "(?:is|are|was|were|am|do|does|did|can|could|should|will|would|may|must|has|have)(?:n't)?"
_START = "^(?:and |so |but )?"
_WHAT = r"(?:what|what's)\b.*\b"
_NO_CLAUSE = r"(?! (?:i|we|you|he|she|they|it|my|our)\b)"  # "When I moved" asks nothing.
# Each is searched for in one clause, in normal form. The first that is found decides.
_PATTERNS = {
    Wanted.DURATION: "how (?:long|soon|quickly|often|much time|many (?:days|weeks|months|years|hours))",
    Wanted.AMOUNT: f"how (?:much(?: money| (?:{_VERB}|it|i|for|to)|$)|expensive)"
    f"|{_WHAT}(?:costs?|prices?|fees?|fares?|fines?|charges?)"
    r"|(?:does|do|will|would) .* cost (?:anything|extra|me|us|money)"
    "|is there (?:an?|any) (?:cost|fee|charge)",
    Wanted.COUNT: "how (?:many|much|old|big|far|tall|high|deep|large|wide|heavy|fast|warm|hot|cold)",
    Wanted.TIME: f"when's|{_START}when{_NO_CLAUSE}|when {_VERB}|how (?:late|early)|^{_WHAT}(?:hours|deadline)"
    rf"|(?:what|which) (?:time|days?|date|year|month|century)|^(?:is|are)\b.*\b(?:open|closed)",
    Wanted.CONTACT: f"{_WHAT}(?:phone|telephone|fax|e ?mail|web ?site)(?: number| address)?(?:$| for| of)"
    "|(?:what is|what's) the number (?:for|to call)"
    "|(?:who|what number) (?:do|can|should) (?:i|we) (?:call|contact|phone|ring|dial)",
    Wanted.PERSON: f"{_START}(?:who|who's|whom)",
    Wanted.PLACE: f"{_START}where|where's|where {_VERB}",
    Wanted.METHOD: "how (?:(?:do|can|should|would|could|does|may) (?:i|we|you|one|someone)|to|i|we)"
    f"|what (?:(?:do|should|can|must) (?:i|we)(?: need to| have to)?|to) do|{_WHAT}(?:steps|process)",
    Wanted.DEFINITION: r"^(?:what (?:is|are|was|were)|what's)(?: an?| the)?(?: \w+){1,4}$"
    r"|^what does\b.*\bmean$",
    Wanted.FACT: rf"{_START}(?:\w+ )?(?:what|what's|which|why|how|whose)|(?:what|which|why|how) {_VERB}",
    Wanted.YES_OR_NO: f"{_START}{_VERB}|(?:do|can|should|could|am|will) i|(?:is|are) there",
}
_COMPILED = {wanted: re.compile(rf"\b(?:{pattern})\b") for wanted, pattern in _PATTERNS.items()}
_CLAUSE_END = re.compile(r"[.?!;,](?:\s+|$)")


def wanted_by(text: str) -> Wanted:
    clauses = [" ".join(words(clause)) for clause in _CLAUSE_END.split(text)]
    for wanted, pattern in _COMPILED.items():
        if any(map(pattern.search, clauses)):
            return wanted
    return Wanted.HELP
