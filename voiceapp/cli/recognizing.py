"""The commands that use a grammar on its own: `recognize` and `grammar parse`."""

import sys
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from voiceapp.cli.options import AllowedHosts, GrammarMemory, Json, Recordings, Texts, inputs, with_hearing
from voiceapp.cli.output import print_match
from voiceapp.settings import Hearing

if TYPE_CHECKING:
    from voiceapp.grammar.catalog import Grammars

GrammarArgument = Annotated[
    str, Argument(metavar="GRAMMAR", help="An SRGS or JSGF file, a URL, or builtin:NAME.")
]
Stats = Annotated[
    bool, Option("--stats", help="Show expansions, evictions and resident bytes after each input.")
]


@with_hearing
def recognize(
    grammar: GrammarArgument,
    recordings: Recordings,
    hearing: Hearing,
    stats: Stats = False,
    as_json: Json = False,
) -> None:
    """Listen to recordings under a grammar."""
    from voiceapp.audio.endpointer import find_speech
    from voiceapp.audio.files import read_turn
    from voiceapp.recognition.engines import open_recognizer
    from voiceapp.recognition.match import match_speech

    grammars = _open(grammar, hearing)
    recognizer = open_recognizer(hearing)
    for path in inputs(recordings):
        print_match(match_speech(grammars.snapshot(), find_speech(read_turn(path)), recognizer), as_json)
        if stats:
            _print_stats(grammars)


def parse(
    grammar: GrammarArgument,
    texts: Texts,
    grammar_memory_mb: GrammarMemory = Hearing.grammar_memory_mb,
    allowed_hosts: AllowedHosts = None,
    stats: Stats = False,
    as_json: Json = False,
) -> None:
    """Check text against a grammar."""
    from voiceapp.recognition.match import match_text

    grammars = _open(
        grammar, Hearing(grammar_memory_mb=grammar_memory_mb, allowed_hosts=tuple(allowed_hosts or ()))
    )
    for text in inputs(texts):
        print_match(match_text(grammars.snapshot(), text), as_json)
        if stats:
            _print_stats(grammars)


def _open(grammar: str, hearing: Hearing) -> "Grammars":
    from voiceapp.grammar.catalog import Grammars
    from voiceapp.grammar.library import Library

    grammars = Grammars(Library.of(hearing))
    grammars.add("main", grammar)
    return grammars


def _print_stats(grammars: "Grammars") -> None:
    stats = grammars.stats
    print(
        f"{stats.expansions} expansions, {stats.evictions} evictions, {stats.resident_bytes} resident bytes",
        file=sys.stderr,
    )
