import pytest

from voiceapp import InputError
from voiceapp.call.config import read_config


def config(tmp_path, text, encoding="utf-8"):
    (tmp_path / "settings.toml").write_text(text, encoding=encoding)
    return read_config(tmp_path / "settings.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_settings_file_sets_prompts_limits_and_targets(tmp_path, encoding):
    text = """
        version = 1
        greeting = "Café help."
        operator = "sip:desk@pbx"
        voice = "voices/ann.onnx"
        [prompts]
        confirm = "Is it {name}?"
        silence = ["Hello? {question}"]
        [limits]
        call_s = 60
        [routes]
        billing = "101"
    """
    read = config(tmp_path, text, encoding)
    assert (read.prompts.greeting, read.prompts.silence) == ("Café help.", ("Hello? {question}",))
    assert (read.limits.call_s, read.operator, read.routes) == (60, "sip:desk@pbx", {"billing": "101"})
    assert read.voice == str(tmp_path / "voices/ann.onnx")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('greting = "Hi"', "write greeting instead"),
        ("greeting = Hi", "line 1"),
        ('greeting = " "', "greeting must be text to say"),
        ("operator = 100", "operator must be text in quotes"),
        ("version = 2", "upgrade"),
        ('version = "1"', "version must be a whole number"),
        ("[limits]\nmax_calls = 0", "max_calls must be more than 0"),
        ("[limits]\nmax_calls = 2.5", "must be a whole number"),
        ('[prompts]\nconfirm = "{title}?"', "it takes {name}"),
        ('[prompts]\nconfirm = "{name.__class__}?"', "it takes {name}"),
        ('[prompts]\nconfirm = "{name"', "expected '}'"),
        ("[prompts]\nsilence = []", "must be text to say"),
    ],
)
def test_a_mistake_is_named_at_the_start(tmp_path, text, message):
    with pytest.raises(InputError) as refusal:
        config(tmp_path, text)
    assert message in str(refusal.value)


def test_a_no_break_space_is_a_space(tmp_path):
    assert config(tmp_path, '\xa0operator\xa0=\xa0"100"').operator == "100"


def test_today_is_in_the_time_zone_of_the_settings(tmp_path):
    def today(zone):
        (tmp_path / "settings.toml").write_text(f'time_zone = "{zone}"')
        return read_config(tmp_path / "settings.toml").today()

    assert today("Pacific/Kiritimati") > today("Pacific/Pago_Pago")  # They are 25 hours apart.
    with pytest.raises(InputError, match="no time zone New York; write a name such as America/New_York"):
        today("New York")
