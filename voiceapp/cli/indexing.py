"""The `index` command."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from voiceapp.cli.output import progress


def index(
    sources: Annotated[list[Path], Argument(metavar="SOURCE...", help="Documents, or folders of them.")],
    out: Annotated[Path, Option(metavar="INDEX", help="The index folder to write or update.")],
) -> None:
    """Index documents, and generate their speech grammar."""
    from voiceapp.index.opening import index_documents

    built = index_documents(sources, out, progress)
    counts = {"document": len(built.texts.ids), "passage": len(built), "index term": len(built.terms.texts)}
    summary = ", ".join(f"{count:,} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items())
    print(f"Wrote {out}: {summary}.", file=sys.stderr)
