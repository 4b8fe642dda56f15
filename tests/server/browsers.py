"""Chromium, kept off the network, with a recording for its microphone."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import Browser, Page, expect, sync_playwright

from tests.sounds import join, silence, speech
from tests.web import WAIT_S
from voiceapp.audio.files import write_wav

_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--use-fake-device-for-media-stream",
)
_LEAD_S = 1.0

# Counts what the page plays and captures, and keeps its sockets where a test can cut them.
_SPY = """
window.playedS = window.capturedS = window.loudAtS = 0;
window.sockets = [];
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (when) {
  playedS += this.buffer.duration;
  start.call(this, when);
};
window.AudioWorkletNode &&= class extends AudioWorkletNode {
  constructor(...options) {
    super(...options);
    this.port.addEventListener("message", ({ data }) => {
      capturedS += 0.02;
      if (data.some((sample) => sample > 1000)) loudAtS = capturedS;
    });
  }
};
window.WebSocket = class extends WebSocket {
  constructor(url) { super(url); sockets.push(this); }
};
"""


@contextmanager
def chromium(folder: Path, says: str = "") -> Iterator[Browser]:
    """Each time its microphone is opened, it says `says` once."""
    if not (program := shutil.which("chromium")):
        pytest.skip("needs the system package chromium")
    sounds = silence(_LEAD_S), *([speech(says)] if says else []), silence(1)
    write_wav(recording := folder / "microphone.wav", join(*sounds).resampled(48000))
    expect.set_options(timeout=WAIT_S * 1000)
    with sync_playwright() as playwright:
        flags = [*_FLAGS, f"--use-file-for-fake-audio-capture={recording}%noloop"]
        yield playwright.chromium.launch(executable_path=program, args=flags)


def watched(page: Page, faults: list[object]) -> Page:
    """Add its script errors and breaches of its security policy to `faults`, and spy on its sound."""
    page.set_default_timeout(WAIT_S * 1000)
    page.add_init_script(_SPY)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
    return page


def wait_until_said(page: Page) -> None:
    """Go by the audio that the page has captured, which on a busy machine falls behind the clock."""
    page.wait_for_function("() => loudAtS && capturedS > loudAtS + 1")
