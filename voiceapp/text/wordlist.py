"""The operator's word list: synonyms for the documents' words, and their pronunciations."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from voiceapp.text.stems import STOP_WORDS
from voiceapp.text.words import fold, words

# A possessive ending is a token of its own, so that "Nguyen's" holds "Nguyen". "C++" does not hold "C".
_TOKEN = re.compile(r"\d{1,3}(?:,\d{3})+\b|[^\W_]+(?:['’](?!s\b)[^\W_]+)*[+#]*")


@dataclass(frozen=True)
class Entry:
    word: str  # As the documents write it.
    synonyms: tuple[str, ...] = ()
    pronunciation: str = ""  # Respelt in ordinary letters, as "win" is for "Nguyen".


class WordList:
    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        entries = tuple(entries)
        aliases = {alias: each.word for each in entries for alias in (*each.synonyms, each.pronunciation)}
        self._listening = _Substitution(
            {alias: word for alias, word in aliases.items() if _key(alias) != _key(word)}
        )
        self._speaking = _Substitution(
            {each.word: each.pronunciation for each in entries if each.pronunciation}
        )
        self.phrases = [phrase for text in (*aliases, *aliases.values()) if (phrase := words(text))]

    def explained(self, query: str) -> str:
        """Add the documents' word after each synonym in a query. The synonym stays, since it may be meant."""
        return self._listening.apply(query, "{found} {replacement}")

    def pronounced(self, text: str) -> str:
        return self._speaking.apply(text, "{replacement}")


class _Substitution:
    """Replaces whole phrases, whatever their letter case, accents and hyphens."""

    def __init__(self, replacements: Mapping[str, str]) -> None:
        self._replacements = {key: text for phrase, text in replacements.items() if (key := _key(phrase))}
        self._longest = max(map(len, self._replacements), default=0)

    def apply(self, text: str, template: str) -> str:
        text = _composed(text)
        tokens = list(_TOKEN.finditer(text)) if self._longest else []
        parts, done, first = [], 0, 0
        while first < len(tokens):
            for run in (tokens[first : first + length] for length in range(self._longest, 0, -1)):
                start, end = run[0].start(), run[-1].end()
                if replacement := self._replacements.get(_key(text[start:end])):
                    parts += [
                        text[done:start],
                        template.format(found=text[start:end], replacement=replacement),
                    ]
                    done, first = end, first + len(run) - 1
                    break
            first += 1
        return "".join([*parts, text[done:]])


def _key(phrase: str) -> tuple[str, ...]:
    """A phrase's lookup key. An acronym that spells a function word keeps its capitals: "US" is not "us"."""
    if phrase.isupper() and len(phrase) > 1 and phrase.lower() in STOP_WORDS:
        return (phrase,)
    return tuple(fold(token).replace(",", "") for token in _TOKEN.findall(_composed(phrase)))


def _composed(text: str) -> str:
    """Compose accents. One stored apart from its letter, as macOS may do, would cut the word in two."""
    return unicodedata.normalize("NFC", text)
