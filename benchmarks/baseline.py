"""What voiceapp is compared with: faster-whisper (base, int8, one thread), and then BM25 by bm25s.

Its libraries conflict with the locked ones, so it runs in an environment of its own, without voiceapp's.
"""

import resource
import subprocess
import sys
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import Any

import bm25s
from faster_whisper import WhisperModel
from Stemmer import Stemmer

from benchmarks.report import Row, parser, publish, read_lines

_MANIFEST = Path(__file__).parent.parent / "models" / "manifest.toml"
_COLLECTIONS = ("faq", "search")  # The smaller first, since a process's peak memory only rises.


class KeywordSearch:
    def __init__(self, documents: list[dict[str, Any]]) -> None:
        self._ids = [document["id"] for document in documents]
        self._stemmer = Stemmer("english")
        self._bm25 = bm25s.BM25()
        self._bm25.index(
            [self._stems(f"{each['title']}. {each['text']}") for each in documents], show_progress=False
        )

    def first(self, question: str) -> str | None:
        stems = self._stems(question)
        return self._ids[self._bm25.get_scores(stems).argmax()] if stems else None

    def _stems(self, text: str) -> list[str]:
        return bm25s.tokenize(
            text, stopwords="english", stemmer=self._stemmer, return_ids=False, show_progress=False
        )[0]


def open_whisper(folder: Path) -> WhisperModel:
    """The weights of the default profile, converted once, in a child whose memory is not counted."""
    if not (folder / "tokenizer.json").exists():  # The converter copies it last.
        pin = tomllib.loads(_MANIFEST.read_text(encoding="utf-8"))["whisper-base"]
        converter = Path(sys.executable).with_name("ct2-transformers-converter")
        source = "--model", pin["repository"], "--revision", pin["revision"]
        result = "--output_dir", folder, "--quantization", "int8", "--copy_files", "tokenizer.json"
        subprocess.run([converter, *source, *result, "--force"], check=True, stdout=sys.stderr)
    return WhisperModel(str(folder), device="cpu", compute_type="int8", cpu_threads=1)


def transcribe(whisper: WhisperModel, clip: Path) -> str:
    # One temperature and no timestamps spare it retries and tokens that a short question does not need.
    segments, _ = whisper.transcribe(str(clip), language="en", temperature=0, without_timestamps=True)
    return " ".join(segment.text for segment in segments)


def run(data: Path, whisper: WhisperModel, most_clips: int | None) -> Iterator[Row]:
    for collection in _COLLECTIONS:
        folder = data / collection
        search = KeywordSearch(read_lines(folder / "docs.jsonl"))
        typed, spoken = read_lines(folder / "typed.jsonl"), read_lines(folder / "spoken.jsonl")[:most_clips]
        start = time.process_time()
        heard = [search.first(transcribe(whisper, folder / each["audio"])) == each["doc"] for each in spoken]
        cpu_s = time.process_time() - start
        yield {
            "collection": collection,
            "typed_first": fmean(search.first(each["text"]) == each["doc"] for each in typed),
            "clips": len(spoken),
            "spoken_first": fmean(heard),
            "cpu_s_a_query": cpu_s / len(spoken),
            "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        }


if __name__ == "__main__":
    options = parser(__doc__)
    options.add_argument("--clips", type=int, metavar="N", help="Hear only the first N of each collection.")
    arguments = options.parse_args()
    model = open_whisper(arguments.out / "baseline-whisper")
    publish("baseline", run(arguments.data, model, arguments.clips), arguments.out)
