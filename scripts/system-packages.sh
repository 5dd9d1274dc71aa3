#!/bin/sh
# Installs what pip can't, if it is missing and no password is needed. Otherwise prints the command, and fails.
# Usage: system-packages.sh pdf|browser|venv
set -eu

case "$1" in
pdf)
    what="WeasyPrint's libraries and fonts"
    debian="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core"
    homebrew="pango font-dejavu"
    present() {
        .venv/bin/python -c 'import weasyprint' >/dev/null 2>&1 &&
            { ! command -v fc-list >/dev/null || fc-list | grep -q DejaVuSans; }
    }
    ;;
browser)
    what="Chromium"
    debian="chromium"
    homebrew="chromium"
    present() { command -v chromium >/dev/null || command -v chromium-browser >/dev/null; }
    ;;
venv)
    what="Python's venv module"
    debian="python3-venv"
    homebrew="python"
    present() { python3 -c 'import ensurepip' 2>/dev/null; }
    ;;
esac

present && exit 0

# shellcheck disable=SC2086
if command -v apt-get >/dev/null && { [ "$(id -u)" = 0 ] || sudo -n true 2>/dev/null; }; then
    echo "Installing $what ..."
    [ "$(id -u)" = 0 ] && as_root="env" || as_root="sudo -n env"
    $as_root apt-get update -qq || true
    $as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $debian >/dev/null || true
elif command -v brew >/dev/null; then
    echo "Installing $what ..."
    brew install $homebrew || true
fi

present && exit 0

cat >&2 <<END
Missing: $what. Run one of these, then try again.
  Debian, Ubuntu:  sudo apt-get update && sudo apt-get install -y $debian
  macOS:           brew install $homebrew
END
exit 1
