"""Routes that show what is indexed and how it is read aloud, and change the files of an opened folder."""

import asyncio
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from aiohttp import web

from voiceapp.answers.page import lines_of
from voiceapp.answers.rows import say_row
from voiceapp.call.agent import Agent
from voiceapp.documents.document import Role
from voiceapp.documents.formats import SUFFIXES
from voiceapp.documents.report import Report
from voiceapp.errors import InputError
from voiceapp.fetcher import is_url
from voiceapp.fixes.speech import respelt
from voiceapp.index.cache import sources_stamp
from voiceapp.index.editing import MOST_BYTES, EditableFolder
from voiceapp.index.index import Index
from voiceapp.index.recipe import Recipe
from voiceapp.server.access import SWITCHBOARD
from voiceapp.server.admin.guard import add_guarded
from voiceapp.server.children import run_command
from voiceapp.server.watcher import Watcher
from voiceapp.text.words import fold
from voiceapp.transports.http import refusal
from voiceapp.tts.normalize.spoken_form import spoken_form

_MOST_LISTED = 100
_PASSAGES_A_PAGE = 20
_READING_S = 300


@dataclass(frozen=True)
class Sources:
    """Where the index in service lies, what follows its documents, and the folder that may be changed."""

    index_folder: Path | None = None
    watcher: Watcher | None = None
    editable: EditableFolder | None = None


SOURCES = web.AppKey("sources", Sources)


def add_routes(app: web.Application) -> None:
    app[SOURCES] = Sources()
    add_guarded(app, "GET", "/admin/documents", _list)
    add_guarded(app, "GET", "/admin/documents/reading", _reading)
    add_guarded(app, "PUT", "/admin/documents/file", _put)
    add_guarded(app, "DELETE", "/admin/documents/file", _remove)


async def _list(request: web.Request) -> web.Response:
    index, search = request.app[SWITCHBOARD].agent.collection.index, request.query.get("search", "")
    return web.json_response(await asyncio.to_thread(_overview, index, request.app[SOURCES], search))


def _overview(index: Index, sources: Sources, search: str) -> dict[str, Any]:
    recipe = Recipe.from_json(index.memo.recipe[0])
    is_stale = False
    with suppress(InputError):  # An index may be served far from its sources.
        is_stale = sources_stamp(recipe) != index.memo.stamp[0]
    report = Report.read(sources.index_folder) if sources.index_folder else Report()
    documents = zip(index.texts.ids.all(), index.texts.titles.all(), strict=True)
    skipped = [{"source": _short(name, recipe), "reason": why} for name, why in report.skipped.items()]
    thin = [{"source": _short(name, recipe), "words": count} for name, count in report.thin.items()]
    overview = {
        "documents": _matching([{"id": doc, "title": title} for doc, title in documents], search),
        "skipped": _matching(skipped, search),
        "thin": _matching(thin, search),
        "stale": is_stale,
        "watched": bool(sources.watcher),
        "trouble": sources.watcher.trouble if sources.watcher else "",
        "folder": None,
    }
    if folder := sources.editable:
        files = _matching([{"name": name} for name in folder.names()], search)
        overview["folder"] = {"files": files, "most_bytes": MOST_BYTES, "suffixes": sorted(SUFFIXES)}
    return overview


def _matching(rows: Sequence[dict[str, Any]], search: str) -> dict[str, Any]:
    wanted = fold(search).split()
    found = [row for row in rows if all(word in fold(" ".join(map(str, row.values()))) for word in wanted)]
    return {"total": len(rows), "found": len(found), "rows": found[:_MOST_LISTED]}


def _short(name: str, recipe: Recipe) -> str:
    """A file's path within its source, as the operator knows it."""
    if not is_url(name):
        path = Path(name).absolute()
        for source in map(Path, recipe.sources):
            if source in path.parents:
                return path.relative_to(source).as_posix()
    return name


async def _reading(request: web.Request) -> web.Response:
    agent, doc = request.app[SWITCHBOARD].agent, request.query.get("id", "")
    try:
        start = int(request.query.get("start", 0))
    except ValueError:
        start = -1
    if not 0 <= start < 2**31:
        raise InputError("Give start as the number of passages to leave out, such as 20.")
    return web.json_response(await asyncio.to_thread(_read_aloud, agent, doc, start))


def _read_aloud(agent: Agent, doc: str, start: int) -> dict[str, Any]:
    index = agent.collection.index
    try:
        own = index.texts.passages_of(index.texts.ids.all().index(doc))
    except ValueError:
        raise refusal(web.HTTPNotFound, "That document is not in the index. Refresh the page.") from None
    passages, respellings = [], agent.fixes.current().respellings
    for passage in islice(own, start, start + _PASSAGES_A_PAGE):
        sentences = []
        for line in lines_of(index, passage):
            text = say_row(line.block.cells) if line.is_row else line.text
            if line.block.role is Role.STEP and line.opens_item:
                text = f"Step {line.block.number}: {text}"
            text = agent.collection.word_list.pronounced(text)
            spoken = spoken_form(respelt(text, respellings))
            sentences.append({"written": line.written, "say": text, "spoken": spoken})
        passages.append({"heading": index.texts.headings[passage], "sentences": sentences})
    return {"passages": passages, "more": start + _PASSAGES_A_PAGE < len(own)}


async def _put(request: web.Request) -> web.Response:
    folder, name = _editable(request), request.query.get("name", "")
    replace = request.query.get("replace") == "true"
    path = await asyncio.to_thread(folder.check_new, name, replace)
    try:
        content = await request.clone(client_max_size=MOST_BYTES + 1).read()
    except web.HTTPRequestEntityTooLarge:
        message = f"{name} is over {MOST_BYTES >> 20} MB. Split it into smaller parts."
        return web.json_response({"error": message}, status=413)
    except (OSError, web.RequestPayloadError):
        raise InputError(f"{name} did not arrive whole. Send it again.") from None
    await _check_readable(path.name, content)
    await asyncio.to_thread(folder.put, name, content, replace)
    return web.json_response({"saved": name})


async def _check_readable(name: str, content: bytes) -> None:
    try:
        with TemporaryDirectory() as folder:
            await asyncio.to_thread((path := Path(folder, name)).write_bytes, content)
            status, errors = await asyncio.wait_for(run_command("show", str(path)), _READING_S)
    except TimeoutError:
        raise InputError(f"{name} takes too long to read. Split it into smaller parts.") from None
    except OSError as error:
        raise InputError(f"{name} cannot be saved: {error.strerror}. Check its name and the disk.") from None
    if status:
        found = re.search(rf"Skipped {re.escape(str(path))}: (.*)", errors)
        raise InputError(
            f"{name} was not saved: {found[1] if found else 'it cannot be read; save it again.'}"
        )


async def _remove(request: web.Request) -> web.Response:
    name = request.query.get("name", "")
    await asyncio.to_thread(_editable(request).remove, name)
    return web.json_response({"removed": name})


def _editable(request: web.Request) -> EditableFolder:
    if folder := request.app[SOURCES].editable:
        return folder
    raise refusal(web.HTTPForbidden, "Files cannot be changed here. Start the server with --edit-documents.")
