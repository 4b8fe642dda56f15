"""Write an evaluation's files: a page to read, and the outcomes for other programs."""

import json
from collections.abc import Iterable, Sequence
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from voiceapp.errors import InputError
from voiceapp.evaluation.figures import MODE_LABELS, SHARE_LABELS, score_by_mode
from voiceapp.evaluation.trials import Failure, Mode, Trial

SYNTHESIZED_NOTE = (
    "Synthesized queries use the documents' own words, so expect lower figures from real callers."
)

_FAILURES = {
    Failure.MISHEARD: (
        "Misheard",
        "Other words were heard, and the query does better typed. Add its names to the word list.",
    ),
    Failure.MISRANKED: (
        "Misranked",
        "Another document came first. Add the caller's words to the right one, or as synonyms.",
    ),
    Failure.WRONG_PASSAGE: (
        "Wrong passage",
        "The right document came first, but its passage lacks the answer. A heading often helps.",
    ),
    Failure.WITHHELD: ("Withheld", "The right document came first, but was neither read out nor offered."),
    Failure.FALSE_ANSWER: ("False answer", "Nothing should have been answered."),
}


def render(collection: str, trials: Sequence[Trial]) -> str:
    """Render the report as one HTML page that needs no other file."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string(files(__package__).joinpath("report.html.jinja").read_text("utf-8"))
    queries = [each.query for each in trials if each.mode is Mode.TYPED]
    return template.render(
        collection=collection,
        query_count=len(queries),
        synthesized_count=sum(query.synthesized for query in queries),
        synthesized_note=SYNTHESIZED_NOTE,
        figures=score_by_mode(trials),
        share_labels=SHARE_LABELS,
        mode_labels=MODE_LABELS,
        failures=[
            (kind, *wording, [each for each in trials if each.failure is kind])
            for kind, wording in _FAILURES.items()
        ],
    )


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder} ({error.strerror}); choose another.") from error


def write_report(folder: Path, collection: str, trials: Sequence[Trial]) -> Path:
    """Write report.html and outcomes.jsonl into `folder`, and return the page's path."""
    make_folder(folder)
    _write(folder / "outcomes.jsonl", (json.dumps(each.to_json()) for each in trials))
    _write(folder / "report.html", [render(collection, trials)])
    return folder / "report.html"


def _write(path: Path, lines: Iterable[str]) -> None:
    try:
        path.write_text("".join(f"{line}\n" for line in lines), "utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"Cannot write {path} ({error.strerror}); choose another folder.") from error
