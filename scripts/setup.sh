# Sourced by the other scripts, which set $root to the checkout. All messages go to standard error.

venv=$root/.venv
# The versions of Python that the locked libraries have wheels for, the oldest first.
pythons="3.11 3.12 3.13 3.14"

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

# Wheels are built for the usual CPython, not for PyPy or the free-threaded build.
has_wheels() {
    "$1" -I -c '
import sys, sysconfig

is_usual = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
sys.exit(not (is_usual and "%d.%d" % sys.version_info[:2] in sys.argv[1].split()))
' "$pythons" >/dev/null 2>&1
}

# Set $python to the first of the arguments that passes the check $1 and can make an environment.
find_python() {
    check=$1
    shift
    for python in "$@"; do
        "$check" "$python" || continue
        # Debian ships the venv module with Python, but not the ensurepip that it needs.
        "$python" -I -c 'import ensurepip, venv' 2>/dev/null && return
        without_venv=${without_venv:-$python}
    done
    return 1
}

# Set $python to the user's $PYTHON, or else to one that has wheels, or else to any that is recent enough.
choose_python() {
    without_venv=
    set -- python3
    for version in $pythons; do
        set -- "$@" "python$version"
    done
    if find_python is_recent_python ${PYTHON:+"$PYTHON"} ||
        find_python has_wheels "$@" python ||
        find_python is_recent_python "$@" python; then
        has_wheels "$python" ||
            say "Some libraries may have no wheels for $python. If the installation fails, install one of" \
                "Python $pythons, and run this again."
        return 0
    fi
    if [ -n "$without_venv" ]; then
        package=$("$without_venv" -I -c 'import sys; print("python3.%d-venv" % sys.version_info.minor)')
        fail "$without_venv cannot make virtual environments. On Debian or Ubuntu: sudo apt install $package"
    fi
    fail "voiceapp needs Python 3.11 or later, and none was found. Install it, or set PYTHON to its path."
}

make_venv() {
    choose_python
    say "Making a Python environment in $venv."
    "$python" -I -m venv --clear "$venv" >&2 ||
        fail "Cannot make $venv. Check that you may write there, and that the disk has room."
}

pip_install() {
    (cd "$root" && "$venv/bin/python" -I -m pip install --quiet --disable-pip-version-check "$@" </dev/null >&2) ||
        fail "The installation failed. Check the network, and that README.md lists this platform, and run this" \
            "again. If it still fails, delete $venv."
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
# One whose Python may lack wheels is kept only if an installation has succeeded in it.
is_usable() {
    [ "$(cat "$venv/place" 2>/dev/null || printf '%s' "$root")" = "$root" ] &&
        is_recent_python "$venv/bin/python" &&
        { has_wheels "$venv/bin/python" || [ -x "$venv/bin/voiceapp" ]; } &&
        { "$venv/bin/python" -I -m pip --version || "$venv/bin/python" -I -m ensurepip; } >/dev/null 2>&1
}

# Install the project into .venv, with the extra named by $1 if there is one, unless it is there already.
set_up() {
    stamp=$venv/installed${1:+-$1}
    wanted="$(cat "$root/pyproject.toml" "$root/requirements.lock" | cksum) $root"
    if [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && is_installed; then
        return
    fi

    is_usable || make_venv
    printf '%s\n' "$root" >"$venv/place"
    say "Installing voiceapp and its libraries. The first time takes a few minutes."
    rm -f "$stamp" # It is written last, so an installation that was cut off is run again.
    pip_install --constraint requirements.lock --editable ".${1:+[$1]}"
    printf '%s\n' "$wanted" | tee "$venv/installed" >"$stamp"
}
