"""What the commands print. Results go to standard output, and all else to standard error."""

import io
import json
import logging
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from voiceapp.progress import with_time_left

if TYPE_CHECKING:
    from voiceapp.asr.match import Match
    from voiceapp.call.turn import Turn

T = TypeVar("T")

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def set_up() -> None:
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="replace")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace", line_buffering=True)
    logger = logging.getLogger("voiceapp")
    logger.addHandler(logging.StreamHandler())
    logger.setLevel(logging.INFO)
    logging.getLogger("huggingface_hub").addFilter(lambda record: record.levelno >= logging.ERROR)


def progress(steps: Iterable[T], /, *, total: int, description: str) -> Iterable[T]:
    if not sys.stderr.isatty():
        print(f"{description} ({total:,})", file=sys.stderr)
        return with_time_left(steps, total, lambda left: print(f"{description}: {left}", file=sys.stderr))
    from rich.console import Console
    from rich.progress import track

    return track(steps, f"{description:20}", total, console=Console(stderr=True), transient=True)


def print_json(content: dict[str, Any], given: str | None = None) -> None:
    """Print one object. `given` is the text or the path that it is the result for."""
    print(json.dumps(content if given is None else {"input": given, **content}))


def print_turn(turn: "Turn", as_json: bool = False, given: str | None = None) -> None:
    print_turn_fields(turn.to_json(), as_json, given)


def print_turn_fields(turn: dict[str, Any], as_json: bool, given: str | None = None) -> None:
    """Print a turn that is in its JSON form, as a server sends it."""
    if as_json:
        print_json(turn, given)
        return
    if turn["nbest"]:
        print_line("caller", turn["nbest"][0]["text"])
    print_line("voiceapp", turn["say"])
    if turn["status"] == "answer":
        print_line("", "({title}, {id})".format_map(turn["results"][0]))


def print_match(match: "Match", as_json: bool, given: str) -> None:
    if as_json:
        print_json(match.to_json(), given)
        return
    best = match.nbest[0] if match.status == "match" else None
    print_line(match.status, f"{best.text} (confidence {best.confidence:.2f})" if best else "nothing")
    if match.choices:
        print_line("confirm", " or ".join(f'"{each}"' for each in match.choices))
    for phrase in match.phrases:
        print_line(
            "",
            f"${phrase.rule}: {phrase.text}" + (f" = {phrase.value}" if phrase.value != phrase.text else ""),
        )


def print_line(label: str, text: str) -> None:
    # A document must not be able to send commands to the terminal.
    text = _CONTROL_CHARACTERS.sub(" ", text)
    margin = f"{label and f'{label}:':10}"
    width = min(shutil.get_terminal_size().columns, 100)
    print(
        textwrap.fill(
            text, width, initial_indent=margin, subsequent_indent=" " * len(margin), break_on_hyphens=False
        )
    )
