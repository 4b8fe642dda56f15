"""The commands. Each imports what it needs when it runs, so that `--help` is instant."""

import ctypes
import os
import sys

import typer

from voiceapp.cli import (
    ask,
    call,
    evaluate,
    export,
    index,
    models,
    output,
    recognize,
    route,
    serve,
    show,
    start,
)
from voiceapp.errors import InputError, VoiceAppError

_M_ARENA_MAX = -8  # From malloc.h.

app = typer.Typer(
    help="Ask a collection of documents by voice. Try `voiceapp demo` first.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    ask.demo,
    index.index,
    show.show,
    ask.talk,
    ask.ask,
    ask.replay,
    start.start,
    serve.serve,
    call.call,
    recognize.recognize,
    models.fetch_models,
):
    app.command()(command)
app.command("eval")(evaluate.evaluate)

grammar = typer.Typer(help="Check and convert grammars.", no_args_is_help=True)
grammar.command()(recognize.parse)
grammar.command()(export.export)
app.add_typer(grammar, name="grammar")
app.add_typer(route.route, name="route")


def _share_one_heap() -> None:
    """glibc gives each thread a heap, and each would keep the memory of the largest turn that it ran."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 1)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Our products are small; idle threads would spin.
    _share_one_heap()
    output.set_up()
    try:
        app()
    except VoiceAppError as error:
        print(f"voiceapp: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
