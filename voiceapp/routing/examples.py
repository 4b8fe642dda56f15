"""Labelled requests, which a router is trained on."""

import logging
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from voiceapp.documents.tables import read_table
from voiceapp.errors import InputError
from voiceapp.text.words import fold, words

log = logging.getLogger(__name__)

OTHER = "other"

_COLUMNS = (("text", "utterance", "transcript", "request"), ("route", "intent", "label"))


class Example(NamedTuple):
    text: str
    route: str


def read_examples(path: Path) -> list[Example]:
    try:
        examples = _examples(path)
        _check(Counter(example.route for example in examples))
    except InputError as error:
        raise InputError(f"Cannot train on {path}: {error}.") from None
    return examples


def _examples(path: Path) -> list[Example]:
    examples = []
    spellings = {OTHER: OTHER}  # "Billing" and "billing" are one route, spelt as it first was.
    for line, row in read_table(path, _COLUMNS).items():
        text, route = " ".join(row["text"].split()), " ".join(row["route"].split())
        if route and words(text):
            examples.append(Example(text, spellings.setdefault(fold(route).rstrip("."), route)))
        else:
            log.warning("%s: line %d has no %s, so it is left out.", path, line, "text" if route else "route")
    return examples


def _check(counts: Counter[str]) -> None:
    routes = [route for route in counts if route != OTHER]
    if not counts:
        raise InputError("it has no examples; add rows with a text and a route below the header")
    if len(routes) < 2:
        found = f"a single route, {routes[0]!r}" if routes else f"no route but {OTHER!r}"
        raise InputError(f"it has {found}; add examples so that there are two or more routes to choose from")
    if lone := [route for route in routes if counts[route] == 1]:
        more = f" (and {len(lone) - 1} more)" if lone[1:] else ""
        raise InputError(
            f"the route {lone[0]!r}{more} has only one example; check its spelling, or give it about ten"
        )
