"""Rebuild and reload the index when its documents change, without dropping a call."""

import asyncio
import logging
import sys
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from voiceapp.call.switchboard import Switchboard
from voiceapp.documents.outage import KEPT
from voiceapp.errors import VoiceAppError
from voiceapp.fetcher import is_url
from voiceapp.index.cache import sources_stamp
from voiceapp.index.folder import INDEX
from voiceapp.index.recipe import Recipe

log = logging.getLogger(__name__)

_LEAST_POLL_S = 0.25
_POLL_SHARE = 0.05  # Of one core, at most, goes to looking for changes.


class Watcher:
    """Rebuilds `folder` when its sources change, and loads a build that anyone else has made."""

    def __init__(self, switchboard: Switchboard, folder: Path, feed_interval_s: float) -> None:
        self._switchboard = switchboard
        self._folder = folder
        self._feed_interval_s = feed_interval_s
        self._fetched_at = time.monotonic()
        self._manifest = b""
        self._tried_stamp = ""
        self._last_error = ""

    async def run(self) -> None:
        while True:
            start = time.monotonic()
            try:
                await asyncio.to_thread(self._load_if_changed)
                stale = await asyncio.to_thread(self._stale_recipe)
                self._last_error = ""
            except (VoiceAppError, OSError) as error:  # The index in service stays.
                if str(error) != self._last_error:
                    log.warning("watch_failed", extra={"fields": {"error": str(error)}})
                stale, self._last_error = None, str(error)
            if stale:
                await self._rebuild(stale)
                self._fetched_at = time.monotonic()  # From its end, or a long crawl would never rest.
            else:
                await asyncio.sleep(min(max((time.monotonic() - start) / _POLL_SHARE, _LEAST_POLL_S), 10))

    def _load_if_changed(self) -> None:
        manifest = INDEX.manifest(self._folder).read_bytes()
        if manifest != self._manifest:
            first, self._manifest = not self._manifest, manifest
            index = INDEX.read(self._folder)
            self._switchboard.agent = self._switchboard.agent.with_index(index)
            log.info(
                "watching" if first else "index_swapped",
                extra={"fields": {"documents": len(index.texts.ids)}},
            )

    def _stale_recipe(self) -> Recipe | None:
        memo = self._switchboard.agent.collection.index.memo
        recipe = Recipe.from_json(memo.recipe[0])
        stamp = sources_stamp(recipe)
        feeds_due = (
            any(map(is_url, recipe.sources)) and time.monotonic() - self._fetched_at > self._feed_interval_s
        )
        if stamp in (memo.stamp[0], self._tried_stamp) and not feeds_due:
            return None
        self._tried_stamp = stamp
        return recipe

    async def _rebuild(self, recipe: Recipe) -> None:
        """Run `voiceapp index` in a child process, so that neither its locks nor a crash reach the calls."""
        options = [
            ("transcripts", recipe.transcripts),
            ("words", recipe.words),
            *(("rules", each) for each in recipe.rules),
        ]
        arguments = [
            *recipe.sources,
            f"--out={self._folder}",
            *(f"--{name}={value}" for name, value in options if value),
        ]
        if recipe.crawl:
            bounds = asdict(recipe.crawl).items()
            arguments += ["--crawl", *(f"--{name.replace('_', '-')}={value}" for name, value in bounds)]
        indexer = await asyncio.create_subprocess_exec(
            sys.executable,
            "-P",
            "-m",
            "voiceapp",
            "index",
            *arguments,
            stdin=asyncio.subprocess.DEVNULL,
            stderr=asyncio.subprocess.PIPE,
        )
        try:
            report = (await indexer.communicate())[1].decode(errors="replace").splitlines()
        finally:
            with suppress(ProcessLookupError):
                indexer.kill()
        notes = [line for line in report if not line.endswith(")")]  # The rest is progress.
        log.log(
            logging.WARNING if indexer.returncode or any(KEPT in line for line in notes) else logging.INFO,
            "indexed",
            extra={"fields": {"status": indexer.returncode, "report": notes}},
        )
