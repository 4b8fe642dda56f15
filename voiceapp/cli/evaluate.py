"""The `eval` command."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from voiceapp.cli.agents import open_agent
from voiceapp.cli.options import BindingOption, FixesOption, IndexArgument, SettingsOption, with_asr_options
from voiceapp.cli.output import print_json, progress
from voiceapp.errors import InputError
from voiceapp.settings import AsrOptions, Binding

if TYPE_CHECKING:
    from voiceapp.evaluation.figures import Figures
    from voiceapp.evaluation.queries import LabelledQuery
    from voiceapp.evaluation.trials import Mode


@with_asr_options
def evaluate(
    index: IndexArgument,
    file: Annotated[
        Path | None,
        Argument(metavar="[QUERIES.jsonl]", help='Lines of {"text", "doc"}. Else they are synthesized.'),
    ] = None,
    spoken: Annotated[
        bool, Option("--spoken", help="Synthesize speech for the queries that have no recording.")
    ] = False,
    out: Annotated[Path, Option(metavar="FOLDER", help="Where to write the report.")] = Path("eval-report"),
    settings: SettingsOption = None,
    fixes: FixesOption = None,
    binding: BindingOption = Binding.OPEN,
    as_json: Annotated[bool, Option("--json", help="Print the figures as one JSON object.")] = False,
    *,
    asr_options: AsrOptions,
) -> None:
    """Score a collection on test queries, and write a report."""
    from voiceapp.evaluation.figures import score_by_mode
    from voiceapp.evaluation.queries import read_queries
    from voiceapp.evaluation.report import SYNTHESIZED_NOTE, make_folder, write_report
    from voiceapp.evaluation.synthesis import synthesize_queries
    from voiceapp.evaluation.trials import run_queries

    given = read_queries(file) if file else []
    agent = open_agent(index, asr_options, binding, settings, fixes=fixes)
    texts = agent.collection.index.texts
    if not (queries := given or synthesize_queries(texts)):
        raise InputError(f"{index} has too little text to make queries from; give a file of queries.")
    _warn_of_unknown_ids(queries, set(texts.ids.all()))
    make_folder(out)  # Fails now rather than after a long run.
    tracked = progress(queries, total=len(queries), description="Asking queries")
    trials = list(run_queries(agent, tracked, spoken))
    page, figures = write_report(out, Path(index).name or index, trials), score_by_mode(trials)
    synthesized = any(query.synthesized for query in queries)
    if as_json:
        by_mode = {mode.value: each.to_json() for mode, each in figures.items()}
        print_json({"synthesized_queries": synthesized, **by_mode, "report": str(page)})
    else:
        _print_table(figures)
        if synthesized:
            print(f"\n{SYNTHESIZED_NOTE}")
    print(f"Wrote {page}.", file=sys.stderr)


def _warn_of_unknown_ids(queries: Sequence["LabelledQuery"], ids: set[str]) -> None:
    if unknown := [query.doc for query in queries if query.doc is not None and query.doc not in ids]:
        print(
            f"Queries that name no document of the index count as misranked: {len(unknown)}, "
            f"such as {unknown[0]!r}. Its ids look like {min(ids)!r}.",
            file=sys.stderr,
        )


def _print_table(figures: Mapping["Mode", "Figures"]) -> None:
    from voiceapp.evaluation.figures import MODE_LABELS, SHARE_LABELS

    rows = {"": [MODE_LABELS[mode] for mode in figures]}
    rows["Queries"] = [str(each.queries) for each in figures.values()]
    for name, label in SHARE_LABELS.items():
        values = (each.shares[name].value for each in figures.values())
        rows[label] = ["-" if value is None else f"{value:.0%}" for value in values]
    rows["CPU a query"] = [f"{each.cpu_s:.2f} s" for each in figures.values()]
    for label, cells in rows.items():
        print(f"{label:26}" + "".join(f"{cell:>20}" for cell in cells))
