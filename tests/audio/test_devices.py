import sys
from types import SimpleNamespace

import pytest

from voiceapp.audio.devices import Device, choose_device, list_devices, open_stream
from voiceapp.errors import InputError, VoiceAppError

DEVICES = [
    Device(0, "HDMI", 0, 8, 48000, False, False),
    Device(1, "USB Headset", 1, 2, 44100, False, False),
    Device(2, "USB Camera", 4, 0, 32000, False, False),
    Device(3, "sysdefault", 2, 2, 48000, False, False),
    Device(4, "default", 2, 2, 48000, True, True),
]


class PortAudioError(Exception):
    pass


def offer_only(monkeypatch, rate_hz, channel_count):
    """PulseAudio takes every format, so a fussy device has to be a stand-in."""

    def stream(samplerate, channels, **_):
        if (samplerate, channels) != (rate_hz, channel_count):
            raise PortAudioError("Invalid sample rate")
        return samplerate, channels

    module = SimpleNamespace(RawInputStream=stream, PortAudioError=PortAudioError)
    monkeypatch.setitem(sys.modules, "sounddevice", module)


@pytest.mark.parametrize(("wanted", "number"), [(None, 4), ("2", 2), ("headset", 1), ("default", 4)])
def test_a_device_is_chosen_by_number_or_name(wanted, number):
    assert choose_device(DEVICES, wanted, "input").number == number


def test_only_devices_of_the_right_direction_count():
    assert choose_device(DEVICES, "usb", "output").number == 1


@pytest.mark.parametrize("wanted", ["hdmi", "0", "9", "studio"])
def test_an_unknown_microphone_points_to_the_list(wanted):
    with pytest.raises(InputError, match=r"No microphone matches.*--list-devices.*--input-device"):
        choose_device(DEVICES, wanted, "input")


def test_an_ambiguous_name_lists_the_candidates():
    with pytest.raises(InputError, match=r"1 \(USB Headset\), 2 \(USB Camera\)"):
        choose_device(DEVICES, "usb", "input")


@pytest.mark.parametrize(
    ("device", "direction", "noun"), [(0, "input", "microphone"), (2, "output", "speaker")]
)
def test_a_machine_without_the_device_says_so(device, direction, noun):
    with pytest.raises(VoiceAppError, match=f"No {noun} was found. Connect one"):
        choose_device([DEVICES[device]], None, direction)


def test_a_device_is_opened_in_a_format_it_offers(monkeypatch):
    offer_only(monkeypatch, 48000, 4)
    assert open_stream(DEVICES[2], "input", print) == (48000, 4)


def test_a_device_that_will_not_open_is_named(monkeypatch):
    offer_only(monkeypatch, None, None)
    with pytest.raises(
        VoiceAppError, match=r"'USB Camera' will not open \(Invalid sample rate\).*--input-device"
    ):
        open_stream(DEVICES[2], "input", print)


def test_missing_portaudio_names_the_package(monkeypatch, tmp_path):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "sounddevice", raising=False)
    with pytest.raises(VoiceAppError, match="apt install libportaudio2"):
        list_devices()
