"""The notice and the respellings, as callers hear them."""

import re
from collections.abc import Mapping

from voiceapp.documents.outline import as_sentence
from voiceapp.text.sentences import split_sentences

_APOSTROPHE = re.compile("['’]")


def respelt(text: str, respellings: Mapping[str, str]) -> str:
    """`text` for a voice to say. Whole words are replaced, whatever their capitals, the longest first.

    Email and web addresses stay as they are, since callers write them down.
    """
    if not respellings:
        return text
    written = sorted(respellings, key=len, reverse=True)
    choices = "|".join(f"({_APOSTROPHE.sub(_APOSTROPHE.pattern, re.escape(each))})" for each in written)
    return re.sub(
        rf"(?<![\w@])(?<!\w[./])(?:{choices})(?![\w@]|[./]\w)",
        lambda match: respellings[written[(match.lastindex or 1) - 1]],
        text,
        flags=re.IGNORECASE,
    )


def with_notice(greeting: str, notice: str) -> str:
    """Add the notice to the greeting. A closing question stays last, or callers would answer it too soon."""
    *opening, last = split_sentences(greeting) or [greeting]
    ending = [as_sentence(notice), last] if last.endswith("?") else [last, as_sentence(notice)]
    return " ".join([*opening, *ending])
