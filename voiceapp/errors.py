"""The errors that users see. Each message names the cause and the cure."""


class VoiceAppError(Exception):
    """Something outside the program failed, such as a download or a sound device."""


class InputError(VoiceAppError):
    """A file, folder, grammar or option that the user gave cannot be used."""
