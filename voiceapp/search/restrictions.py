"""Narrow a search by date, by category, or by what the caller does not want."""

import numpy as np
from numpy.typing import NDArray

from voiceapp.index.index import Index
from voiceapp.storage.tables import key_of
from voiceapp.text.stems import content_stems
from voiceapp.understanding.acts import Restriction


def allowed_passages(restriction: Restriction, index: Index) -> NDArray[np.bool_]:
    documents = np.ones(len(index.texts.ids), bool)
    if restriction.days:
        documents &= (index.texts.days >= restriction.days.start) & (index.texts.days < restriction.days.stop)
    if restriction.folder is not None:
        inside, folders = np.zeros_like(documents), [restriction.folder]
        while folders:
            inside[index.folders.documents[folder := folders.pop()]] = True
            folders += index.folders.children[folder].tolist()
        documents &= inside
    if stems := content_stems(restriction.without):
        # A passing mention is no reason to rule a document out, so it must be among its features.
        about = np.min(
            [index.terms.features.scores({key_of(stem): 1.0}, len(index)) for stem in stems], axis=0
        )
        documents[index.texts.documents[about > about.max() / 2]] = False
    return documents[index.texts.documents]
