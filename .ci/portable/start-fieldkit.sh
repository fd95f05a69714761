#!/bin/sh
# Opens fieldkit in a terminal window, since a Linux desktop gives a program none.
cd "$(dirname "$0")" || exit 1
[ -t 0 ] && exec ./fieldkit
command -v gnome-terminal >/dev/null && exec gnome-terminal -- "$PWD/fieldkit"
for terminal in x-terminal-emulator konsole xfce4-terminal xterm; do
    command -v "$terminal" >/dev/null && exec "$terminal" -e "$PWD/fieldkit"
done
