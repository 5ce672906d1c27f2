#!/bin/sh
# Makes .venv in this clone, with the program and its tests. On Debian and Ubuntu it first installs what Qt needs.
set -eu
cd "$(dirname "$0")/.."

packages="libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 fonts-dejavu-core"
python3 -c "import ensurepip" 2>/dev/null || packages="$packages python3-venv"

# A dry run tells whether anything is missing, so that a second start asks for no password.
if command -v apt-get >/dev/null && LC_ALL=C apt-get install --simulate --no-upgrade $packages 2>&1 | grep -qE '^(Inst|E:) '; then
    [ "$(id -u)" = 0 ] && as_root=env || as_root=sudo
    $as_root apt-get update -q
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends $packages
fi

python3 -m venv .venv
.venv/bin/python -m pip install --quiet --editable ".[test]"
