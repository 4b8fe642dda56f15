import re
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from voiceapp.call.config import read_config
from voiceapp.errors import InputError
from voiceapp.server import palette

THEME = (Path(palette.__file__).with_name("static") / "theme.css").read_text()


def schemes(css):
    return [dict(re.findall(r"--([\w-]+): #(\w+)", part)) for part in css.split("prefers-color-scheme: dark")]


def contrast(*colours):
    rgb = (bytes.fromhex(each if len(each) == 6 else "".join(2 * c for c in each)) for each in colours)
    return palette._contrast(*rgb)


def test_contrast_is_that_of_wcag():
    assert contrast("000", "fff") == pytest.approx(21)
    assert contrast("767676", "fff") == pytest.approx(4.54, abs=0.005)


@settings(derandomize=True, deadline=None)
@given(st.binary(min_size=3, max_size=3))
@example(b"\xff\xff\xff")
@example(b"\0\0\0")
@example(b"\xff\xff\0")
def test_text_can_be_read_in_any_colour(colour):
    for theme, own in zip(schemes(THEME), schemes(palette.stylesheet(f"#{colour.hex()}")), strict=True):
        shades = theme | own
        pairs = [(text, back) for text in ("accent", "ink", "muted") for back in ("paper", "card", "tint")]
        for text, back in [*pairs, ("on-accent", "accent")]:
            assert contrast(shades[text], shades[back]) >= 4.5, (text, back)


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ('colour = "red; }"', "such as"),
        ('color = "#123"', "write colour instead"),
        ('logo = "gone.png"', "check the path"),
        ('logo = "settings.toml"', "save it as one"),
        ('logo = "https://example.org/logo.png"', "save a copy"),
        ("questions = [1]", "words in quotes"),
        ('embed_origins = "https://example.org"', "must be a list"),
        *(
            (f'embed_origins = ["{origin}"]', "is not an origin")
            for origin in ("*", "example.org", "https://example.org/help", "https://a.org; script-src *")
        ),
    ],
)
def test_a_mistake_stops_the_start_with_its_cure(tmp_path, line, cure):
    (path := tmp_path / "settings.toml").write_text(f"[page]\n{line}")
    with pytest.raises(InputError, match=cure):
        read_config(path)
