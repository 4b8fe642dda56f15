"""The different questions in the call log, to check a fix against."""

from collections import Counter
from pathlib import Path

from voiceapp.calllog.database import opened
from voiceapp.text.words import words

MOST_WORDINGS = 2000


def times_asked(path: Path) -> Counter[str]:
    """How often each of the newest wordings was asked, whatever its capitals and punctuation."""
    spellings: dict[tuple[str, ...], str] = {}
    times = Counter[str]()
    with opened(path) as database:
        rows = database.execute(
            """SELECT coalesce(corrected_text, heard), count(*) FROM turns
            WHERE outcome IS NOT NULL GROUP BY 1 ORDER BY max(at) DESC"""
        ).fetchall()
    for text, count in rows:
        if (key := tuple(words(text))) and (key in spellings or len(spellings) < MOST_WORDINGS):
            times[spellings.setdefault(key, text)] += count
    return times
