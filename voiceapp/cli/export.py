"""The `grammar export` command."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from voiceapp.cli.output import progress
from voiceapp.errors import InputError


class ExportFormat(StrEnum):
    ABNF = "abnf"
    GRXML = "grxml"
    JSGF = "jsgf"
    GSL = "gsl"
    ARPA = "arpa"
    VOSK = "vosk"


def export(
    source: Annotated[
        str,
        Argument(metavar="INDEX|GRAMMAR", help="An index folder, documents, a grammar file or builtin:NAME."),
    ],
    format: Annotated[
        ExportFormat, Option(help="The format to write. Only an index can be written as arpa.")
    ],
    out: Annotated[Path | None, Option(metavar="FILE", help="Write here, not to standard output.")] = None,
) -> None:
    """Write a grammar as one file, for another recogniser."""
    from voiceapp.export.export import export_grammar, export_topics, names_grammar

    if names_grammar(source):
        text = export_grammar(source, format.value)
    else:
        from voiceapp.index.cache import open_index

        text = export_topics(open_index(Path(source), progress).grammars.topic(), format.value)
    content = text.encode()  # The file says that it is UTF-8, whatever the terminal takes.
    if out is None:
        sys.stdout.buffer.write(content)
        return
    try:
        out.write_bytes(content)
    except OSError as error:
        raise InputError(f"{out} cannot be written ({error.strerror}); choose another --out") from None
