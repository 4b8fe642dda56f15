"""The commands that use a grammar on its own: `recognize` and `grammar parse`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from voiceapp.cli.options import (
    AllowedHosts,
    GrammarMemory,
    Inputs,
    Json,
    RecordingsArgument,
    TextsArgument,
    with_asr_options,
)
from voiceapp.cli.output import print_match
from voiceapp.errors import InputError
from voiceapp.settings import AsrOptions

if TYPE_CHECKING:
    from voiceapp.grammar.loading.catalog import Grammars

GrammarArgument = Annotated[
    str, Argument(metavar="GRAMMAR", help="An SRGS or JSGF file, a URL, or builtin:NAME.")
]
Stats = Annotated[
    bool, Option("--stats", help="Show expansions, evictions and resident bytes after each input.")
]
Spot = Annotated[bool, Option("--spot", help="Find the grammar's phrases among any other words.")]
Examples = Annotated[
    Path | None, Option(metavar="FILE", help="With --spot: sentences like those expected, one a line.")
]


@with_asr_options
def recognize(
    grammar: GrammarArgument,
    recordings: RecordingsArgument,
    spot: Spot = False,
    examples: Examples = None,
    stats: Stats = False,
    as_json: Json = False,
    *,
    asr_options: AsrOptions,
) -> None:
    """Listen to recordings under a grammar."""
    from voiceapp.asr.engines import open_recognizer
    from voiceapp.asr.match import match_speech, spot_speech
    from voiceapp.audio.endpointer import find_speech
    from voiceapp.audio.files import read_turn
    from voiceapp.lm.phrase_model import phrase_model, read_examples

    if examples and not spot:
        raise InputError("--examples only serves to spot phrases; add --spot, or leave it out")
    grammars = _open(grammar, asr_options)
    model = phrase_model(grammars.snapshot(), read_examples(examples) if examples else ()) if spot else None
    recognizer = open_recognizer(asr_options)
    for path in Inputs(recordings):
        rules, utterance = grammars.snapshot(), find_speech(read_turn(path))
        if model:
            print_match(spot_speech(rules, model, utterance, recognizer), as_json, path)
        else:
            print_match(match_speech(rules, utterance, recognizer), as_json, path)
        if stats:
            _print_stats(grammars)


def parse(
    grammar: GrammarArgument,
    texts: TextsArgument,
    spot: Spot = False,
    grammar_memory_mb: GrammarMemory = AsrOptions.grammar_memory_mb,
    allowed_hosts: AllowedHosts = None,
    stats: Stats = False,
    as_json: Json = False,
) -> None:
    """Check text against a grammar."""
    from voiceapp.asr.match import match_text, spot_text

    grammars = _open(
        grammar, AsrOptions(grammar_memory_mb=grammar_memory_mb, allowed_hosts=tuple(allowed_hosts or ()))
    )
    for text in Inputs(texts):
        print_match((spot_text if spot else match_text)(grammars.snapshot(), text), as_json, text)
        if stats:
            _print_stats(grammars)


def _open(grammar: str, asr_options: AsrOptions) -> "Grammars":
    from voiceapp.grammar.loading.catalog import Grammars
    from voiceapp.grammar.loading.library import Library

    grammars = Grammars(Library.of(asr_options))
    grammars.add("main", grammar)
    return grammars


def _print_stats(grammars: "Grammars") -> None:
    stats = grammars.stats
    print(
        f"{stats.expansions} expansions, {stats.evictions} evictions, {stats.resident_bytes} resident bytes",
        file=sys.stderr,
    )
