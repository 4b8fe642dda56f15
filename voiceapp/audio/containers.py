"""Decode with FFmpeg's libraries what libsndfile cannot read: M4A, WebM, G.722 and others."""

import io
from collections.abc import Iterator
from itertools import chain

import av
import numpy as np

from voiceapp.audio.decoded import Limit, UndecodableError, gather
from voiceapp.audio.pcm import Audio, Samples

# FFmpeg would follow a playlist to other files and hosts. So it gets only the formats that hold
# their own audio, and no protocol with which to open anything.
_SELF_CONTAINED = {
    "format_whitelist": "aac,aiff,amr,asf,caf,flac,g722,matroska,mov,mp3,ogg,wav",
    "protocol_whitelist": "none",
}


def decode(content: bytes, limit: Limit, headerless: str | None = None) -> Audio:
    """Decode the first audio track. `headerless` is FFmpeg's name for a format that it cannot detect."""
    try:
        with av.open(
            io.BytesIO(content), "r", headerless, container_options=_SELF_CONTAINED, metadata_errors="ignore"
        ) as container:
            if not container.streams.audio:
                raise limit.refusal("has no audio track; give a recording with sound.")
            frames = _until_damage(container.decode(container.streams.audio[0]))
            if (first := next(frames, None)) is None:
                raise UndecodableError
            return gather(_blocks(first, frames), first.sample_rate, first.layout.nb_channels, limit)
    except (av.FFmpegError, ValueError, OSError) as error:
        raise UndecodableError from error


def _until_damage(frames: Iterator[av.AudioFrame]) -> Iterator[av.AudioFrame]:
    """Decode up to the first damage, so that a recording that was cut off gives what it holds."""
    try:
        yield from frames
    except (av.InvalidDataError, EOFError):
        return


def _blocks(first: av.AudioFrame, rest: Iterator[av.AudioFrame]) -> Iterator[Samples]:
    # Interleaved, because PyAV mishandles frames of eight planes.
    to_float = av.AudioResampler("flt", first.layout, first.sample_rate)
    for frame in chain([first], rest, [None]):
        for converted in to_float.resample(frame):
            yield np.array(converted.to_ndarray(), np.float32).reshape(-1, first.layout.nb_channels)
