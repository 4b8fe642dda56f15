"""Load a grammar's bytes from a file, a URL, a built-in rule or text."""

import hashlib
import os
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urljoin, urlsplit
from urllib.request import url2pathname

from voiceapp.fetcher import is_url
from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.loading.refreshes import PATIENCE_S
from voiceapp.settings import bundled

if TYPE_CHECKING:
    from voiceapp.grammar.loading.remote import RemoteGrammars

BUILTIN = "builtin:"
FILE_LIMIT_BYTES = 64 * 2**20
# For one utterance, since a server can make up references without end.
MAX_URLS = 500
MAX_FETCHING_S = 10.0


@dataclass(frozen=True)
class Source:
    """One version of a grammar's bytes. `uri` is empty for one that was given as text."""

    name: str  # For messages.
    uri: str
    content: bytes = field(repr=False)

    @cached_property
    def key(self) -> tuple[str, str, bytes]:
        return self.name, self.uri, hashlib.blake2b(self.content, digest_size=16).digest()

    @cached_property
    def builtin(self) -> bool:
        return self.uri.startswith(f"{_builtin_folder().as_uri()}/")

    def locate(self, reference: str, base: str | None) -> str:
        """The absolute URI of a reference made in this grammar."""
        if reference.startswith(BUILTIN):
            return reference
        try:
            uri = urljoin(urljoin(self.uri, base or ""), reference)
        except ValueError as error:
            raise GrammarError(f"{self.name}: {reference} is not a URI ({error}); correct it") from None
        if not self.uri.startswith("file:") and not is_url(uri):
            raise GrammarError(
                f"{self.name} refers to {reference}, but only a grammar in a local file may refer to "
                "local files; refer to a URL, a built-in rule or a subgrammar"
            )
        return uri


def uri_of(name: str) -> str:
    """The URI of what a user names: a path, a URL or a built-in rule."""
    return name if is_url(name) or name.startswith(BUILTIN) else Path(name).absolute().as_uri()


class Loader:
    def __init__(self, allowed_hosts: Iterable[str] = ()) -> None:
        self._allowed_hosts = tuple(allowed_hosts)

    @cached_property
    def _remote(self) -> "RemoteGrammars":
        from voiceapp.grammar.loading.remote import RemoteGrammars

        return RemoteGrammars(self._allowed_hosts)

    def load(self, uri: str, patience_s: float | None = None) -> Source:
        if is_url(uri):
            content, final = self._remote.load(uri, patience_s)
            return Source(uri, final, content)
        path = _file(uri)
        try:
            return Source(str(path), path.as_uri(), path.read_bytes())
        except OSError as error:
            raise GrammarError(
                f"The grammar {path} cannot be read ({error.strerror}); check its rights"
            ) from None

    def check(self, uri: str) -> None:
        """Raise if `uri` could never be loaded, without reading it."""
        if is_url(uri):
            self._remote.check(uri)
        else:
            _file(uri)


class Visit:
    """The sources that one utterance has loaded, kept so that a change meanwhile does not affect it."""

    def __init__(self) -> None:
        self._sources: dict[str, Source] = {}
        self._urls = 0
        self._fetching_s = 0.0

    def load(self, uri: str, loader: Loader, hurried: bool) -> Source:
        if uri not in self._sources:
            self._sources[uri] = self._fetch(uri, loader, hurried) if is_url(uri) else loader.load(uri)
        return self._sources[uri]

    def _fetch(self, url: str, loader: Loader, hurried: bool) -> Source:
        if self._urls >= MAX_URLS or self._fetching_s >= MAX_FETCHING_S:
            raise GrammarError(
                f"{url} is not fetched: one utterance may spend {MAX_FETCHING_S:g} s on {MAX_URLS} URLs; "
                "join the grammars into fewer files, or put a word before each reference"
            )
        self._urls += 1
        began = time.monotonic()
        try:
            return loader.load(url, max(PATIENCE_S - self._fetching_s, 0) if hurried else None)
        finally:
            self._fetching_s += time.monotonic() - began


def _file(uri: str) -> Path:
    path = _builtin_path(uri) if uri.startswith(BUILTIN) else _local_path(uri)
    if not os.path.isfile(path):  # noqa: PTH113 (unlike Path.is_file, it never raises)
        raise GrammarError(f"There is no grammar file {path}; check the path")
    if path.stat().st_size > FILE_LIMIT_BYTES:
        raise GrammarError(f"{path} is over {FILE_LIMIT_BYTES >> 20} MB; split it into several files")
    return path


def _local_path(uri: str) -> Path:
    parts = urlsplit(uri)
    if parts.scheme != "file" or parts.netloc:
        raise GrammarError(
            f"{uri} is of no known kind; refer to a file, an http(s) URL, builtin:NAME or subgrammar:NAME"
        )
    return Path(url2pathname(parts.path))


def _builtin_folder() -> Path:
    return bundled("grammars") / "builtin"


def _builtin_path(uri: str) -> Path:
    paths = {path.stem: path for path in sorted(_builtin_folder().glob("*.gram"))}
    name = uri.removeprefix(BUILTIN).removeprefix("grammar/")  # VoiceXML writes builtin:grammar/date.
    if name not in paths:
        raise GrammarError(f"There is no {uri}; the built-in rules are {', '.join(paths)}")
    return paths[name]
