"""The `fetch-models` command."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from voiceapp.settings import AsrOptions, Profile, cache_folder


def fetch_models(
    folder: Annotated[
        Path | None,
        Argument(
            metavar="[FOLDER]", file_okay=False, help="Where to put them. Without it, this machine's cache."
        ),
    ] = None,
    profiles: Annotated[
        list[Profile] | None, Option("--profile", help="One that will be used. It may be repeated.")
    ] = None,
) -> None:
    """Fetch the models now, for a machine with no network.

    Copy FOLDER to that machine, and set VOICEAPP_CACHE to it there.
    """
    from voiceapp.asr.engines import open_recognizer
    from voiceapp.models.store import manifest
    from voiceapp.models.text import CrossEncoder, SentenceEncoder
    from voiceapp.tts.piper import pinned_voice

    if folder:
        os.environ["VOICEAPP_CACHE"] = str(folder)
    # Opening a model downloads and converts it, and shows that the result loads.
    SentenceEncoder()
    CrossEncoder()
    for profile in profiles or [AsrOptions.profile]:
        open_recognizer(AsrOptions(profile))
    for name in manifest():
        if name.startswith("piper-"):
            pinned_voice(name)
    print(f"The models are ready in {cache_folder().absolute()}.")
    print("On a machine with no network, set VOICEAPP_CACHE to a copy of that folder.")
