"""Narrow a search by date, by category, or by what the caller does not want."""

import re
from datetime import date

import numpy as np
from numpy.typing import NDArray

from voiceapp.grammar.library import RuleGrammar
from voiceapp.grammar.spotting import spot
from voiceapp.index.index import Index
from voiceapp.search.query import Restriction
from voiceapp.storage.tables import key_of
from voiceapp.text.stems import content_stems, is_question
from voiceapp.text.words import words

_INTRODUCTION = re.compile(r"\b(?:(?:published|posted|dated)(?: on| in)?|from|since)\s*$", re.IGNORECASE)
_LOOKING_BACK = frozenset(("last", "past", "yesterday", "ago"))
_CURRENT = frozenset(("today", "this"))


def split_off_date(text: str, dates: RuleGrammar, today: date) -> tuple[str, range | None]:
    """Take out a date that says when a document is from. One that is asked about stays in."""
    for found in spot(dates, text, today):
        before, said = text[: found.start], set(words(text[found.start : found.end]))
        introduction = _INTRODUCTION.search(before)
        if not (introduction or said & _LOOKING_BACK or (said & _CURRENT and not is_question(text))):
            continue
        try:
            first, *_, last = (date.fromisoformat(each) for each in found.phrases[0].value.split("/") * 2)
            if first > today and not said & {
                "next",
                "tomorrow",
            }:  # A weekday or a day of the year comes round.
                back = 7 if said & _WEEKDAYS else (first - first.replace(year=first.year - 1)).days
                first, last = (date.fromordinal(day.toordinal() - back) for day in (first, last))
        except ValueError:
            continue
        if first <= today:
            last = today if introduction and introduction[0].lower().startswith("since") else last
            rest = f"{before[: introduction.start()] if introduction else before} {text[found.end :]}"
            return " ".join(rest.split()).strip(" ,?"), range(first.toordinal(), last.toordinal() + 1)
    return text, None


_WEEKDAYS = frozenset(("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"))


def allowed_passages(restriction: Restriction, index: Index) -> NDArray[np.bool_]:
    documents = np.ones(len(index.texts.ids), bool)
    if restriction.days:
        documents &= (index.texts.days >= restriction.days.start) & (index.texts.days < restriction.days.stop)
    if restriction.folder is not None:
        inside, folders = np.zeros_like(documents), [restriction.folder]
        while folders:
            inside[index.folders.documents[folder := folders.pop()]] = True
            folders += index.folders.children[folder].tolist()
        documents &= inside
    if stems := content_stems(restriction.without):
        # A passing mention is no reason to rule a document out, so it must be among its features.
        about = np.min(
            [index.terms.features.scores({key_of(stem): 1.0}, len(index)) for stem in stems], axis=0
        )
        documents[index.texts.documents[about > about.max() / 2]] = False
    return documents[index.texts.documents]
