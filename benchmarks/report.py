"""What every benchmark shares: its arguments, its data, and how it reports."""

import argparse
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from voiceapp.index.index import Index

Row = Mapping[str, Any]


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("data", type=Path, metavar="DATA")
    arguments.add_argument("--out", type=Path, required=True, metavar="FOLDER")
    return arguments


def read_lines(path: Path) -> list[dict[str, Any]]:
    with path.open(encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def search_index(data: Path) -> "Index":
    from voiceapp.index.cache import open_index  # The baseline runs without voiceapp's libraries.

    return open_index(data / "search" / "docs.jsonl")


def publish(name: str, rows: Iterable[Row], out: Path) -> None:
    """Save the rows as NAME.json, and print them as a Markdown table."""
    rows = list(rows)
    out.mkdir(parents=True, exist_ok=True)
    (out / f"{name}.json").write_text(json.dumps(rows, indent=1) + "\n", encoding="utf-8")
    columns = list(rows[0])
    lines = [[column.replace("_", " ") for column in columns], ["---"] * len(columns)]
    lines += [[_cell(row[column]) for column in columns] for row in rows]
    print("\n".join(f"| {' | '.join(line)} |" for line in lines), end="\n\n", flush=True)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.3f}" if abs(value) < 10 else f"{value:.0f}"
    return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)
