"""Arguments and options that several commands share."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from voiceapp.settings import Binding, Profile

_INDEX_HELP = "An index folder, or documents, which are indexed on first use."

IndexArgument = Annotated[Path, Argument(metavar="INDEX", help=_INDEX_HELP)]
IndexOrSample = Annotated[
    Path | None, Argument(metavar="[INDEX]", help=f"{_INDEX_HELP} Without it, the sample.")
]
Texts = Annotated[list[str], Argument(metavar="TEXT...", help="With -, one a line from standard input.")]
Recordings = Annotated[
    list[str], Argument(metavar="AUDIO...", help="With -, one path a line from standard input.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object for each input.")]
OneCall = Annotated[bool, Option("--call", help="Take the inputs as the turns of one call.")]
ProfileOption = Annotated[Profile, Option(help="Trade accuracy against CPU and memory.")]
BindingOption = Annotated[Binding, Option("--grammar", help="How hard the generated grammar binds.")]
VoiceOption = Annotated[str, Option(help="piper, john, system, or a Piper voice's .onnx file.")]


def inputs(arguments: list[str]) -> Iterator[str]:
    """The arguments, with the lines of standard input in place of `-`."""
    for argument in arguments:
        if argument == "-":
            yield from (line.rstrip("\r\n") for line in sys.stdin)
        else:
            yield argument
