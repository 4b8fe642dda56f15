"""Check the files in a Vosk model's folder."""

from pathlib import Path

# Each layout's acoustic model, feature settings and graph folder. The second is that of early models.
_LAYOUTS = (("am/final.mdl", "conf/mfcc.conf", "graph"), ("final.mdl", "mfcc.conf", "."))
_STATIC_GRAPH = ("HCLG.fst",)
_DYNAMIC_GRAPH = ("HCLr.fst", "Gr.fst")


def missing_files(folder: Path) -> list[str]:
    """The files that `folder` lacks to be a model, in the layout that it comes closest to."""
    wanted = (
        [acoustic, features, *(f"{graph}/{name}" for name in names)]
        for acoustic, features, graph in _LAYOUTS
        for names in (_DYNAMIC_GRAPH, _STATIC_GRAPH)
    )
    closest = max(wanted, key=lambda names: sum(_present(folder / name) for name in names) / len(names))
    return [name for name in closest if not _present(folder / name)]


def takes_grammars(folder: Path) -> bool:
    """Whether a model accepts a phrase list. Given a static graph, Vosk uses that and ignores the list."""
    return not any(_present(folder / graph / "HCLG.fst") for _, _, graph in _LAYOUTS)


def _present(file: Path) -> bool:
    try:
        return file.stat().st_size > 0
    except OSError:
        return False
