"""Tell whether text can be seen against what is behind it."""

import re

CONTRAST = 24  # The least difference that shows, of 255.
WHITE, BLACK = "FFFFFF", "000000"
_RGB = re.compile("#?([0-9a-f]{6})", re.I)


def is_unseen(ink: str, ground: str) -> bool:
    """Each colour is six hexadecimal digits. Anything else is unknown, and then the text counts as seen."""
    one, other = _RGB.fullmatch(ink), _RGB.fullmatch(ground)
    if not one or not other:
        return False
    pairs = zip(bytes.fromhex(one[1]), bytes.fromhex(other[1]), strict=True)
    return all(abs(a - b) <= CONTRAST for a, b in pairs)
