"""The stored format of an index, with its version and the upgrade from earlier ones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from voiceapp.documents.document import Role
from voiceapp.documents.titles import without_site_name
from voiceapp.index.index import Index, Shapes
from voiceapp.storage.folders import Format, Load, flatten
from voiceapp.storage.tables import Strings

_LONGEST_ITEM_BYTES = 100


def _from_format_1(load: Load) -> dict[str, NDArray[Any]]:
    """Format 1 kept no shapes, so a passage is taken for one paragraph, but for the lists that show."""
    offsets = load("texts.sentence_offsets.npy")
    zeros = np.zeros(offsets[-1], np.uint8)
    opens_block = zeros.astype(np.bool_)
    opens_block[offsets[:-1]] = True
    is_item = _list_items(
        Strings(load("texts.sentences.offsets.npy"), load("texts.sentences.utf8.npy")), opens_block
    )
    roles, depths = np.where(is_item, Role.ITEM, Role.PARAGRAPH).astype(np.uint8), is_item.astype(np.uint8)
    no_cells = Strings(np.zeros(len(zeros) + 1, np.int64), zeros[:0])
    titles = Strings(load("texts.titles.offsets.npy"), load("texts.titles.utf8.npy"))
    shapes = Shapes(opens_block | is_item, roles, depths, zeros.astype(np.uint16), no_cells)
    return {
        **dict(flatten(shapes, "shapes.")),
        **dict(flatten(Strings.of(without_site_name(titles.all())), "texts.titles.")),
        **_from_format_2(load),
    }


def _list_items(sentences: Strings, opens_passage: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The short sentences that follow a colon in its passage."""
    is_lead_in = sentences.utf8[sentences.offsets[1:] - 1] == ord(":")
    may_be_item = (np.diff(sentences.offsets) <= _LONGEST_ITEM_BYTES) & ~opens_passage & ~is_lead_in
    is_item = np.zeros_like(opens_passage)
    for place in np.flatnonzero(is_lead_in) + 1:
        while place < len(is_item) and may_be_item[place]:
            is_item[place], place = True, place + 1
    return is_item


def _from_format_2(_: Load) -> dict[str, NDArray[Any]]:
    """Format 2 kept only the word pairs of transcripts."""
    return dict(flatten(Strings.of(()), "additions.transcripts."))


INDEX = Format(
    Index,
    "index",
    version=3,
    rebuild="voiceapp index DOCUMENTS",
    upgrades={1: _from_format_1, 2: _from_format_2},
)
