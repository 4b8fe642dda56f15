"""Rebuild and reload the index when its documents change, without dropping a call."""

import asyncio
import gc
import logging
import math
import time
from dataclasses import asdict
from pathlib import Path
from weakref import WeakSet

from prometheus_client import Counter, Gauge

from voiceapp.call.switchboard import Switchboard
from voiceapp.documents.outage import KEPT
from voiceapp.errors import VoiceAppError
from voiceapp.fetcher import is_url
from voiceapp.index.cache import sources_stamp
from voiceapp.index.folder import INDEX
from voiceapp.index.index import Index
from voiceapp.index.recipe import Recipe
from voiceapp.server.children import run_command

log = logging.getLogger(__name__)

_LEAST_POLL_S = 0.25
_POLL_SHARE = 0.05  # Of one core, at most, goes to looking for changes.
_COLLECT_EVERY_S = 2.0
_FIRST_RETRY_S, _LONGEST_RETRY_S = 5.0, 600.0

_FAILING = Gauge("voiceapp_watch_failing", "1 while --watch cannot follow the documents.")
_EVENTS = Counter("voiceapp_watch_events", "Indexes swapped in, and failures, under --watch.", ["event"])


class Watcher:
    """Rebuilds `folder` when its sources change, and loads a build that anyone else has made."""

    def __init__(self, switchboard: Switchboard, folder: Path, feed_interval_s: float) -> None:
        self._switchboard = switchboard
        self._folder = folder
        self._feed_interval_s = feed_interval_s
        self._fetched_at = time.monotonic()
        self._manifest = b""
        self._tried_stamp = ""
        self.trouble = ""  # Why the documents cannot be followed, if they cannot.
        self._retry_s = 0.0  # The wait after the last build, if it failed.
        self._retry_at = math.inf
        self._look_s = self._collected_at = 0.0
        self._replaced: WeakSet[Index] = WeakSet()

    async def run(self) -> None:
        """Follow the documents until cancelled. What fails is tried again, and the old index serves on."""
        while True:
            try:
                await self._follow()
            except Exception as error:
                self._report(error)
            else:
                if self.trouble and not self._retry_s:
                    log.info("watch_recovered")
                    _FAILING.set(0)
                    self.trouble = ""
            await asyncio.sleep(min(max(self._look_s / _POLL_SHARE, _LEAST_POLL_S), 10))

    def _report(self, error: Exception) -> None:
        _FAILING.set(1)
        _EVENTS.labels("failed").inc()
        expected = isinstance(error, VoiceAppError | OSError)
        if (message := str(error) if expected else repr(error)) != self.trouble:
            log.warning("watch_failed", exc_info=not expected, extra={"fields": {"error": message}})
        self.trouble = message

    async def _follow(self) -> None:
        while True:
            start = time.monotonic()
            try:
                recipe = await asyncio.to_thread(self._look)
            finally:
                self._look_s = time.monotonic() - start
            if not recipe:
                return
            try:
                await self._rebuild(recipe)
            except Exception:  # The cause, such as a full disk, may pass with no change to the documents.
                self._retry_s = min(max(2 * self._retry_s, _FIRST_RETRY_S), _LONGEST_RETRY_S)
                self._retry_at = time.monotonic() + self._retry_s
                raise
            finally:
                self._fetched_at = time.monotonic()  # From its end, or a long crawl would never rest.
            self._retry_s, self._retry_at = 0.0, math.inf

    def _look(self) -> Recipe | None:
        """Load any new build. Return the recipe if another is due."""
        self._free_replaced()
        manifest = INDEX.manifest(self._folder).read_bytes()
        if manifest != self._manifest:
            index = INDEX.read(self._folder)
            old = self._switchboard.agent
            self._switchboard.agent = old.with_index(index)
            self._replaced.add(old.collection.index)
            event, self._manifest = "index_swapped" if self._manifest else "watching", manifest
            _EVENTS.labels(event).inc()
            log.info(event, extra={"fields": {"documents": len(index.texts.ids)}})
        return self._stale_recipe()

    def _free_replaced(self) -> None:
        """Collect garbage while a replaced index lives, since ended calls are cycles that keep it open."""
        if self._replaced and time.monotonic() - self._collected_at > _COLLECT_EVERY_S:
            gc.collect()
            self._collected_at = time.monotonic()

    def _stale_recipe(self) -> Recipe | None:
        memo = self._switchboard.agent.collection.index.memo
        recipe = Recipe.from_json(memo.recipe[0])
        stamp = sources_stamp(recipe)
        feeds_due = (
            any(map(is_url, recipe.sources)) and time.monotonic() - self._fetched_at > self._feed_interval_s
        )
        if (
            stamp in (memo.stamp[0], self._tried_stamp)
            and not feeds_due
            and time.monotonic() < self._retry_at
        ):
            return None
        self._tried_stamp = stamp
        return recipe

    async def _rebuild(self, recipe: Recipe) -> None:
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
        status, report = await run_command("index", *arguments)
        notes = [line for line in report.splitlines() if not line.endswith(")")]  # The rest is progress.
        log.log(
            logging.WARNING if status or any(KEPT in line for line in notes) else logging.INFO,
            "indexed",
            extra={"fields": {"status": status, "report": notes}},
        )
        if status:
            raise VoiceAppError(f"Indexing failed, and will be tried again. {' '.join(notes[-1:])}".strip())
