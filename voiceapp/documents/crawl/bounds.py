"""How far a crawl may go."""

from dataclasses import dataclass

from voiceapp.errors import InputError


@dataclass(frozen=True)
class Bounds:
    """The limits of one crawl. Each has an option of the same name."""

    max_pages: int = 2000  # Addresses asked for, files and dead links among them.
    max_depth: int = 20  # Links in a row.
    max_minutes: float = 15.0

    def __post_init__(self) -> None:
        if not (self.max_pages >= 1 and self.max_depth >= 0 and self.max_minutes > 0):
            raise InputError(
                "A crawl needs --max-pages and --max-minutes above 0, and --max-depth of 0 or more."
            )


def bounds_of(
    crawl: bool, max_pages: int | None, max_depth: int | None, max_minutes: float | None
) -> Bounds | None:
    """The bounds that the user's options ask for, or None if there is to be no crawl."""
    if not crawl:
        if (max_pages, max_depth, max_minutes) != (None, None, None):
            raise InputError("--max-pages, --max-depth and --max-minutes limit a crawl; add --crawl.")
        return None
    return Bounds(
        Bounds.max_pages if max_pages is None else max_pages,
        Bounds.max_depth if max_depth is None else max_depth,
        Bounds.max_minutes if max_minutes is None else max_minutes,
    )
