"""Tell whether text can be seen against what is behind it."""

import re

CONTRAST = 24  # The least difference that shows, of 255.
WHITE, BLACK = "FFFFFF", "000000"
_RGB = re.compile("#?([0-9a-f]{6})", re.I)


def is_unseen(ink: str, ground: str) -> bool:
    """Whether text is lost in its background. It counts as seen unless both colours are six hex digits."""
    one, other = _RGB.fullmatch(ink), _RGB.fullmatch(ground)
    if not one or not other:
        return False
    pairs = zip(bytes.fromhex(one[1]), bytes.fromhex(other[1]), strict=True)
    return all(abs(a - b) <= CONTRAST for a, b in pairs)
