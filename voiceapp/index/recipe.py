"""The list of inputs that an index is built from."""

import json
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from voiceapp.documents.crawl.bounds import Bounds
from voiceapp.fetcher import is_url


@dataclass(frozen=True)
class Recipe:
    """The paths and URLs that an index is built from. The index keeps them, so that it can be rebuilt."""

    sources: tuple[str, ...]
    transcripts: str | None = None
    rules: tuple[str, ...] = ()
    words: str | None = None
    crawl: Bounds | None = None

    def to_json(self) -> str:
        transcripts, words = (each and _absolute(each) for each in (self.transcripts, self.words))
        sources, rules = tuple(map(_absolute, self.sources)), tuple(map(_absolute, self.rules))
        return json.dumps(
            asdict(replace(self, sources=sources, transcripts=transcripts, rules=rules, words=words))
        )

    @classmethod
    def from_json(cls, text: str) -> "Recipe":
        fields = json.loads(text)
        crawl = Bounds(**fields["crawl"]) if fields.get("crawl") else None
        return cls(
            tuple(fields["sources"]), fields["transcripts"], tuple(fields["rules"]), fields["words"], crawl
        )

    @property
    def extra_files(self) -> list[Path]:
        return [Path(each) for each in (self.transcripts, *self.rules, self.words) if each]


def _absolute(name: str) -> str:
    return name if is_url(name) else str(Path(name).absolute())
