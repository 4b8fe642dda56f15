"""docs/commands.md, written from the commands' help. Renew it with `python -m tests.command_reference`."""

import inspect
import re
from collections import Counter
from pathlib import Path

from typer.main import get_command

from voiceapp.cli import app

PAGE = Path(__file__).parent.parent / "docs" / "commands.md"
_OPENING = """\
# Commands

<!-- Written from the code by `python -m tests.command_reference`. Do not edit it by hand. -->

In a clone, write `scripts/run` for `voiceapp`. Every command takes `--help`. The exit status is 0 when the
command has done its work, even if nothing matched. It is 2 after bad input or wrong usage, and 1 after any
other failure. [JSON](json.md) describes what `--json` prints, and [Settings](settings.md#environment) lists
the environment variables.
"""


def commands(group, path=()):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, (*path, name))
        else:
            yield " ".join((*path, name)), command


def rows(command):
    """Each parameter's row of a table, by its name."""
    return {each.opts[0]: _row(each, command) for each in command.params if not each.hidden}


def _row(parameter, command):
    if parameter.param_type_name == "argument":
        usage, default = _argument(parameter), ""
    elif parameter.is_flag:
        usage = ", ".join(parameter.opts + parameter.secondary_opts)
        default = "on" if parameter.default else ""
    else:
        choices = re.search(r"\w+(\|\w+)+", parameter.get_help_record(command.context_class(command))[0])
        value = parameter.metavar or (choices[0] if choices else parameter.name.upper())
        usage = f"{parameter.opts[0]} {value}"
        default = parameter.show_default if isinstance(parameter.show_default, str) else parameter.default
        default = "required" if parameter.required else getattr(default, "value", default) or ""
    repeats = (
        " It may be given more than once." if parameter.multiple and "repeated" not in parameter.help else ""
    )
    cells = f"`{usage}`", (parameter.help or "") + repeats, str(default)
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _argument(parameter):
    return parameter.metavar or parameter.name.upper()


def _table(lines):
    return "\n".join(["| Argument or option | Meaning | Default |", "|---|---|---|", *lines]) + "\n"


def reference():
    every = dict(commands(get_command(app)))
    tables = {name: rows(command) for name, command in every.items()}
    # `start` takes the options of `serve`, as its help says.
    tables["start"] = {name: row for name, row in tables["start"].items() if name not in tables["serve"]}
    uses = Counter(pair for table in tables.values() for pair in table.items())
    shared = {row: name for (name, row), count in uses.items() if count > 2 and name.startswith("--")}

    summary = [
        f"| [`{name}`](#{name.replace(' ', '-')}) | {command.help.splitlines()[0]} |"
        for name, command in every.items()
    ]
    parts = [_OPENING, "\n".join(["| Command | What it does |", "|---|---|", *summary]) + "\n"]
    for name, command in every.items():
        arguments = [_argument(each) for each in command.params if each.param_type_name == "argument"]
        usage = " ".join(["voiceapp", name, *arguments, "[OPTIONS]"])
        parts += [f"## {name}\n", f"    {usage}\n", inspect.cleandoc(command.help) + "\n"]
        parts.append(_table(row for row in tables[name].values() if row not in shared))
        if common := [f"`{shared[row]}`" for row in tables[name].values() if row in shared]:
            parts.append(f"Of the [shared options](#shared-options), it takes {', '.join(common)}.\n")
    return "\n".join([*parts, "## Shared options\n", _table(shared)])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
