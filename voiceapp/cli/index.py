"""The `index` command."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from voiceapp.cli.output import progress
from voiceapp.documents.crawl.bounds import Bounds, bounds_of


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
    crawl: Annotated[bool, Option("--crawl", help="Follow the links under each web address.")] = False,
    max_pages: Annotated[
        int | None,
        Option(
            metavar="N", help="The most addresses that a crawl asks for.", show_default=str(Bounds.max_pages)
        ),
    ] = None,
    max_depth: Annotated[
        int | None,
        Option(
            metavar="N", help="The most links in a row that it follows.", show_default=str(Bounds.max_depth)
        ),
    ] = None,
    max_minutes: Annotated[
        float | None,
        Option(metavar="N", help="The longest that it may take.", show_default=f"{Bounds.max_minutes:g}"),
    ] = None,
    accept_changes: Annotated[
        bool, Option("--accept-changes", help="Take a site as it is now, even if that looks like an outage.")
    ] = False,
) -> None:
    """Index documents, and generate their speech grammar."""
    import gc

    from voiceapp.documents.report import Report
    from voiceapp.index.cache import index_documents
    from voiceapp.index.recipe import Recipe

    if not crawl:  # A build makes millions of objects and no cycles, but each request leaves some.
        gc.disable()
    bounds = bounds_of(crawl, max_pages, max_depth, max_minutes)
    recipe = Recipe(tuple(sources), transcripts, tuple(rules or ()), words, bounds)
    built = index_documents(recipe, out, progress, accept_changes)
    counts = {"document": len(built.texts.ids), "passage": len(built), "index term": len(built.terms.texts)}
    summary = ", ".join(f"{count:,} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items())
    for line in Report.read(out).summary():
        print(line, file=sys.stderr)
    print(f"Wrote {out}: {summary}.", file=sys.stderr)
