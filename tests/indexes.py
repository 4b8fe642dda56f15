"""Small indexes for tests."""

import json

from voiceapp import build_index
from voiceapp.index.folder import INDEX


def write_pages(folder, pages, name="pages.jsonl"):
    """`pages` maps each title to its text, or to its other JSON fields."""
    fields = ({"text": page} if isinstance(page, str) else page for page in pages.values())
    lines = (
        json.dumps({"id": title, "title": title, **own}) for title, own in zip(pages, fields, strict=True)
    )
    (folder / name).write_text("\n".join(lines), encoding="utf-8")
    return folder / name


def index_of(folder, pages, *sources, **options):
    build_index(write_pages(folder, pages), *sources, out=folder / "index", **options)
    return INDEX.read(folder / "index")
