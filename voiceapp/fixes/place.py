"""Where a collection's fixes are kept when no file is named."""

from pathlib import Path

from platformdirs import user_data_path

from voiceapp.documents.sources import FIXES_NAME
from voiceapp.fetcher import is_url
from voiceapp.index.cache import index_folder
from voiceapp.settings import bundled


def default_path(collection: str | Path) -> Path:
    """The fixes lie inside a folder of documents, but beside an index, since that may be deleted."""
    path, index = Path(collection).absolute(), index_folder(collection)
    if is_url(str(collection)) or path == bundled("sample"):
        return user_data_path("voiceapp") / "fixes" / f"{index.name}.toml"
    if path.is_dir() and index != Path(collection):
        return path / FIXES_NAME
    path = path.resolve() if path.name == ".." else path
    return path.with_name(f"{path.name}.{FIXES_NAME}")
