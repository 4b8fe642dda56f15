"""The stored format of an index, with its version and the upgrade from earlier ones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from voiceapp.documents.titles import without_site_name
from voiceapp.index.index import Index, Shapes
from voiceapp.storage.folders import Format, Load, flatten
from voiceapp.storage.tables import Strings


def _from_format_1(load: Load) -> dict[str, NDArray[Any]]:
    """Format 1 kept no shapes, so each of its passages is taken for one paragraph."""
    offsets = load("texts.sentence_offsets.npy")
    zeros = np.zeros(offsets[-1], np.uint8)
    opens_block = zeros.astype(np.bool_)
    opens_block[offsets[:-1]] = True
    no_cells = Strings(np.zeros(len(zeros) + 1, np.int64), zeros[:0])
    titles = Strings(load("texts.titles.offsets.npy"), load("texts.titles.utf8.npy"))
    return {
        **dict(flatten(Shapes(opens_block, zeros, zeros, zeros.astype(np.uint16), no_cells), "shapes.")),
        **dict(flatten(Strings.of(without_site_name(titles.all())), "texts.titles.")),
    }


INDEX = Format(Index, "index", version=2, rebuild="voiceapp index DOCUMENTS", upgrades={1: _from_format_1})
