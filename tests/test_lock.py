"""requirements.lock covers pyproject.toml, and names no registry."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
LINES = (ROOT / "requirements.lock").read_text(encoding="utf-8").splitlines()


def test_every_requirement_is_locked_to_a_version_that_it_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    wanted = [Requirement(line) for group in groups for line in group if not line.startswith("voiceapp[")]
    pins = [Requirement(line) for line in LINES if not line.startswith("#")]

    def is_locked(requirement):
        # A pin counts only on the platforms that it is for, so judge by this one where that is possible.
        here = [pin for pin in pins if applies(pin)] if applies(requirement) else pins
        named = [pin for pin in here if canonicalize_name(pin.name) == canonicalize_name(requirement.name)]
        return any(next(iter(pin.specifier)).version in requirement.specifier for pin in named)

    missing = [str(requirement) for requirement in wanted if not is_locked(requirement)]
    assert not missing, "requirements.lock is out of date. Run scripts/lock."


def test_the_lock_names_no_host_and_no_path():
    assert [line for line in LINES if "/" in line and not line.endswith("scripts/lock")] == []


def applies(requirement):
    return requirement.marker is None or requirement.marker.evaluate()
