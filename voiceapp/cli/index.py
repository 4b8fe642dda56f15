"""The `index` command."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from voiceapp.cli.output import progress


def index(
    sources: Annotated[list[str], Argument(metavar="SOURCE...", help="Documents, folders of them, or URLs.")],
    out: Annotated[Path, Option(metavar="INDEX", help="The index folder to write or update.")],
    transcripts: Annotated[
        str | None, Option(metavar="FILE", help="What callers have said: one a line, or a call log.")
    ] = None,
    rules: Annotated[
        list[str] | None, Option(metavar="GRAMMAR", help="Phrase rules to spot in queries.")
    ] = None,
    words: Annotated[str | None, Option(metavar="CSV", help="Synonyms and pronunciations.")] = None,
) -> None:
    """Index documents, and generate their speech grammar."""
    import gc

    from voiceapp.documents.report import Report
    from voiceapp.index.cache import index_documents
    from voiceapp.index.recipe import Recipe

    gc.disable()  # A build makes millions of objects and no cycles.
    built = index_documents(Recipe(tuple(sources), transcripts, tuple(rules or ()), words), out, progress)
    counts = {"document": len(built.texts.ids), "passage": len(built), "index term": len(built.terms.texts)}
    summary = ", ".join(f"{count:,} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items())
    for line in Report.read(out).summary():
        print(line, file=sys.stderr)
    print(f"Wrote {out}: {summary}.", file=sys.stderr)
