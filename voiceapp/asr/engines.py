"""Open the engine that the settings name. Only that one is imported."""

from voiceapp.asr.recognizer import AsrEngine
from voiceapp.settings import AsrOptions, Engine


def open_recognizer(asr_options: AsrOptions) -> AsrEngine:
    if asr_options.engine is Engine.VOSK:
        from voiceapp.asr.vosk.engine import VoskRecognizer

        return VoskRecognizer(asr_options.vosk_model)
    from voiceapp.asr.whisper.engine import WhisperRecognizer

    return WhisperRecognizer(asr_options.profile)
