"""Arguments and options that several commands share."""

import sys
from collections.abc import Callable, Collection, Iterator
from functools import wraps
from inspect import Signature, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from voiceapp.asr.engines import Engine
from voiceapp.settings import AsrOptions, Binding, Profile
from voiceapp.tts.voice import DEFAULT_VOICE, VOICES

CommandFunction = Callable[..., None]

_INDEX_HELP = "An index folder, or documents, which are indexed on first use."
_DEFAULT_ENGINE = Engine(AsrOptions.engine)
_VOICE_NAMES = ", ".join(f"{name} (the default)" if name == DEFAULT_VOICE else name for name in VOICES)

IndexArgument = Annotated[str, Argument(metavar="INDEX", help=_INDEX_HELP)]
IndexOrSample = Annotated[
    str | None, Argument(metavar="[INDEX]", help=f"{_INDEX_HELP} Without it, the sample.")
]
TextsArgument = Annotated[
    list[str], Argument(metavar="TEXT...", help="With -, one a line from standard input.")
]
RecordingsArgument = Annotated[
    list[str], Argument(metavar="AUDIO...", help="With -, one path a line from standard input.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object for each input.")]
OneCall = Annotated[bool, Option("--call", help="Take the inputs as the turns of one call.")]
ProfileOption = Annotated[Profile, Option(help="Trade accuracy against CPU and memory.")]
BindingOption = Annotated[Binding, Option("--grammar", help="How hard the generated grammar binds.")]
SettingsOption = Annotated[
    Path | None, Option(metavar="TOML", help="Greeting, prompts, voice, limits and targets.")
]
RouterOption = Annotated[Path | None, Option(metavar="DIR", help="A router, or a CSV to train one from.")]
FixesOption = Annotated[
    Path | None, Option(metavar="TOML", help="The operator's fixes. By default, they lie with the documents.")
]
VoiceOption = Annotated[str | None, Option(help=f"{_VOICE_NAMES}, or a Piper voice's .onnx file.")]
InputDevice = Annotated[str | None, Option(help="A microphone, by number or part of its name.")]
OutputDevice = Annotated[str | None, Option(help="A speaker, by number or part of its name.")]
GrammarMemory = Annotated[
    float, Option("--grammar-memory", metavar="MB", help="Memory for expanded grammars.")
]
AllowedHosts = Annotated[
    list[str] | None, Option("--allow-host", metavar="HOST", help="A host that grammars may be fetched from.")
]


def _asr_options(
    profile: ProfileOption = AsrOptions.profile,
    engine: Annotated[Engine, Option(help="The speech recogniser.")] = _DEFAULT_ENGINE,
    vosk_model: Annotated[
        Path | None, Option(metavar="FOLDER", help="By default, the small English one.")
    ] = None,
    grammar_memory_mb: GrammarMemory = AsrOptions.grammar_memory_mb,
    allowed_hosts: AllowedHosts = None,
) -> AsrOptions:
    return AsrOptions(profile, engine, vosk_model, grammar_memory_mb, tuple(allowed_hosts or ()))


def option_group(
    name: str, build: Callable[..., object], options: Signature
) -> Callable[[CommandFunction], CommandFunction]:
    """A decorator that offers `options` in place of a command's parameter `name`.

    Their values go to `build` as keyword arguments, and the command gets the result.
    """
    group = options.parameters

    def decorate(command: CommandFunction) -> CommandFunction:
        @wraps(command)
        def wrapper(**arguments: Any) -> None:
            built = build(**{each: arguments.pop(each) for each in group})
            command(**arguments, **{name: built})

        parameters = [
            each.replace(kind=each.KEYWORD_ONLY)
            for own in signature(command).parameters.values()
            for each in (group.values() if own.name == name else [own])
        ]
        wrapper.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
        return wrapper

    return decorate


def options_of(command: CommandFunction, but: Collection[str]) -> Signature:
    return Signature([each for name, each in signature(command).parameters.items() if name not in but])


with_asr_options = option_group("asr_options", _asr_options, signature(_asr_options))


class Inputs:
    """The arguments, with the lines of standard input in place of `-`.

    A command takes the next only when it has reported on the last, so a result belongs to `current`.
    """

    def __init__(self, arguments: list[str]) -> None:
        self._arguments = arguments
        self.current = ""

    def __iter__(self) -> Iterator[str]:
        for argument in self._arguments:
            for each in (line.rstrip("\r\n") for line in sys.stdin) if argument == "-" else [argument]:
                self.current = each
                yield each
