"""Turn an organisation's colour into shades that text can be read in, by WCAG 2's contrast ratio."""

Colour = tuple[int, ...]  # Red, green and blue, from 0 to 255.

_LEAST_CONTRAST = 4.5
_TINT = 0.12
_BLACK, _WHITE = (0, 0, 0), (255, 255, 255)
# Of the two backgrounds in each scheme of theme.css, the one that is harder to read on.
_LIGHT_PAPER, _DARK_CARD = "#f7f6f2", "#1c2423"


def stylesheet(colour: str) -> str:
    """Overrides for theme.css. `colour` is written #rrggbb."""
    light = _shades(_parse(colour), _parse(_LIGHT_PAPER), _BLACK)
    dark = _shades(_parse(colour), _parse(_DARK_CARD), _WHITE)
    return (
        f":root {{ --brand: {colour}; {light} }}\n"
        f"@media (prefers-color-scheme: dark) {{ :root {{ {dark} }} }}\n"
    )


def _shades(colour: Colour, background: Colour, ink: Colour) -> str:
    """The accent is the colour itself, moved towards `ink` only as far as it takes to be read."""
    tint = _mix(background, colour, _TINT)
    shades = (_mix(colour, ink, percent / 100) for percent in range(101))
    accent = next(
        each for each in shades if min(_contrast(each, background), _contrast(each, tint)) >= _LEAST_CONTRAST
    )
    return f"--accent: #{bytes(accent).hex()}; --tint: #{bytes(tint).hex()};"


def _parse(colour: str) -> Colour:
    return tuple(bytes.fromhex(colour[1:]))


def _mix(base: Colour, added: Colour, share: float) -> Colour:
    return tuple(round(old + share * (new - old)) for old, new in zip(base, added, strict=True))


def _contrast(one: Colour, other: Colour) -> float:
    darker, lighter = sorted(map(_luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(colour: Colour) -> float:
    shares = (each / 255 for each in colour)
    red, green, blue = (
        each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in shares
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
