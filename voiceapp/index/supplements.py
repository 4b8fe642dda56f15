"""Read what an operator adds to the documents: transcripts, phrase rules and a word list."""

import re
from dataclasses import dataclass
from pathlib import Path

from voiceapp.calllog.corrections import dated_transcripts
from voiceapp.calllog.database import is_database
from voiceapp.documents.tables import read_table
from voiceapp.errors import InputError
from voiceapp.grammar.loading.catalog import Grammars
from voiceapp.grammar.loading.library import Library
from voiceapp.index.recipe import Recipe
from voiceapp.lm.transcripts import Transcript, read_transcripts, weigh_by_age
from voiceapp.text.wordlist import Entry

# Each example is parsed whenever a line starts.
_MOST_EXAMPLES = 1000
_LONGEST_EXAMPLE_WORDS = 60


@dataclass(frozen=True)
class Supplements:
    transcripts: tuple[Transcript, ...] = ()
    rules: tuple[bytes, ...] = ()
    entries: tuple[Entry, ...] = ()

    def examples(self) -> list[str]:
        """The newest transcripts, for the phrase model."""
        by_age = sorted(self.transcripts, key=lambda each: each.recency)
        return [each.text for each in by_age if len(each.words) <= _LONGEST_EXAMPLE_WORDS][-_MOST_EXAMPLES:]


def read_supplements(recipe: Recipe) -> Supplements:
    return Supplements(
        tuple(_read_transcripts(Path(recipe.transcripts))) if recipe.transcripts else (),
        tuple(_read_rules(Path(each)) for each in recipe.rules),
        tuple(_read_words(Path(recipe.words))) if recipe.words else (),
    )


def _read_transcripts(path: Path) -> list[Transcript]:
    return weigh_by_age(dated_transcripts(path)) if is_database(path) else read_transcripts(path)


def _read_rules(path: Path) -> bytes:
    """Read and check a grammar file. It must stand alone, since an index is copied without its sources."""
    Grammars(Library()).add("rules", path)
    try:
        Grammars(Library()).add("rules", text=(content := path.read_bytes()))
    except InputError as error:
        raise InputError(
            f"{path} must stand alone to go into an index; join its files with `grammar export`."
        ) from error
    return content


def _read_words(path: Path) -> list[Entry]:
    try:
        rows = read_table(path, [("word",)], optional=[("synonyms", "synonym"), ("pronunciation",)])
    except InputError as error:
        raise InputError(f"Cannot use the word list {path}: {error}.") from None
    for line, row in rows.items():
        if not row["word"]:
            raise InputError(f"{path}, line {line}: the word is missing. Write it as the documents do.")
    return [
        Entry(
            row["word"],
            tuple(filter(None, re.split(r"\s*[,;|]\s*", row.get("synonyms", "")))),
            row.get("pronunciation", ""),
        )
        for row in rows.values()
    ]
