"""Open the engine that the settings name. Only that one is imported."""

from voiceapp.recognition.recognizer import Recognizer
from voiceapp.settings import Engine, Hearing


def open_recognizer(hearing: Hearing) -> Recognizer:
    if hearing.engine is Engine.VOSK:
        from voiceapp.recognition.vosk.engine import VoskRecognizer

        return VoskRecognizer(hearing.vosk_model)
    from voiceapp.recognition.whisper.engine import WhisperRecognizer

    return WhisperRecognizer(hearing.profile)
