#!/bin/sh
# Gives this portable Qdesk a menu entry, its file types and the command `qdesk`, for this user alone.
# With --remove, takes them away again.
set -eu
here=$(dirname "$(readlink -f "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
command=$HOME/.local/bin/qdesk
entry=$data/applications/qdesk.desktop
types=$data/mime/packages/qdesk.xml
icon=$data/icons/hicolor/scalable/apps/qdesk.svg

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$types" "$icon"
    if [ "$(readlink "$command")" = "$here/qdesk" ]; then rm "$command"; fi
    echo "Qdesk is unregistered. Delete $here to finish."
else
    if [ -e "$command" ] && [ ! -L "$command" ]; then
        echo "$command is another installation's. Remove that one first." >&2
        exit 2
    fi
    for path in "$command" "$entry" "$types" "$icon"; do mkdir -p "$(dirname "$path")"; done
    ln -sf "$here/qdesk" "$command"
    { grep -v '^Exec=' "$here/desktop/qdesk.desktop"; printf 'Exec="%s" %%F\n' "$command"; } > "$entry"
    cp "$here/desktop/qdesk.xml" "$types"
    cp "$here/desktop/qdesk.svg" "$icon"
    echo "Qdesk is in the menu, and at $command."
fi
# A desktop without these tools finds the files by itself.
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
