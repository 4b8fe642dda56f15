"""The stored format of an index, with its version."""

from voiceapp.index.index import Index
from voiceapp.storage.folders import Format

INDEX = Format(Index, "index", version=1, rebuild="voiceapp index DOCUMENTS")
