# Sourced by the other scripts, which set $root to the checkout. All messages go to standard error.

venv=$root/.venv

say() {
    printf '%s\n' "$*" >&2
}

fail() {
    say "$*"
    exit 1
}

is_recent_python() {
    "$1" -I -c 'import sys; sys.exit(sys.version_info < (3, 11))' >/dev/null 2>&1
}

make_venv() {
    without_venv=
    for python in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11 python; do
        is_recent_python "$python" || continue
        # Debian ships the venv module with Python, but not the ensurepip that it needs.
        if "$python" -I -c 'import ensurepip, venv' 2>/dev/null; then
            say "Making a Python environment in $venv."
            "$python" -I -m venv --clear "$venv" >&2 ||
                fail "Cannot make $venv. Check that you may write there, and that the disk has room."
            return
        fi
        without_venv=${without_venv:-$python}
    done
    if [ -n "$without_venv" ]; then
        package=$("$without_venv" -I -c 'import sys; print("python3.%d-venv" % sys.version_info.minor)')
        fail "$without_venv cannot make virtual environments. On Debian or Ubuntu: sudo apt install $package"
    fi
    fail "voiceapp needs Python 3.11 or later, and none was found. Install it, or set PYTHON to its path."
}

# Whether voiceapp and all that it requires are there. Nothing is imported: that is slow, and a slip
# in the source is no reason to install again.
is_installed() {
    [ -x "$venv/bin/voiceapp" ] && "$venv/bin/python" -I -c '
import re
from importlib.metadata import distribution, requires

for requirement in requires("voiceapp"):
    if ";" not in requirement:
        distribution(re.match(r"[\w.-]+", requirement)[0])
' 2>/dev/null
}

# An environment has its own path written into it, so one that was moved or copied is of no use.
is_usable() {
    [ "$(cat "$venv/place" 2>/dev/null || printf '%s' "$root")" = "$root" ] &&
        is_recent_python "$venv/bin/python" &&
        { "$venv/bin/python" -I -m pip --version || "$venv/bin/python" -I -m ensurepip; } >/dev/null 2>&1
}

# Install the project into .venv, with the extra named by $1 if there is one, unless it is there already.
set_up() {
    stamp=$venv/installed${1:+-$1}
    wanted="$(cksum <"$root/pyproject.toml") $root"
    if [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && is_installed; then
        return
    fi

    is_usable || make_venv
    printf '%s\n' "$root" >"$venv/place"
    say "Installing voiceapp and its libraries. The first time takes a few minutes."
    rm -f "$stamp" # It is written last, so an installation that was cut off is run again.
    (cd "$root" && "$venv/bin/python" -I -m pip install --quiet --disable-pip-version-check \
        --editable ".${1:+[$1]}" </dev/null >&2) ||
        fail "The installation failed. Check the network and run this again; if it still fails, delete $venv."
    printf '%s\n' "$wanted" | tee "$venv/installed" >"$stamp"
}
