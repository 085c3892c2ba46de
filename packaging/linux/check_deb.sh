#!/bin/bash
# Installs a package in a minimal Debian root with no Python, uses it there, and removes it.
# As root, with debootstrap, Xvfb and xdotool:  check_deb.sh PACKAGE.deb NEW_FOLDER [MIRROR]
set -euo pipefail
package=$1 root=$2
debootstrap --variant=minbase bookworm "$root" ${3:+"$3"} > /dev/null
inside() { chroot "$root" env -i HOME=/home/user PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive ${http_proxy:+http_proxy="$http_proxy"} "$@"; }
files() { (cd "$root" && find . -path "./home" -prune -o -path "./var" -prune -o -iname '*qdesk*' -print | sort); }

mkdir -p "$root/home/user"
cp "$package" "$root/tmp/package.deb"
inside apt-get update -qq
inside apt-get install -qq --yes --no-install-recommends /tmp/package.deb > /dev/null
if inside sh -c 'command -v python3'; then echo "The root has a Python." >&2; exit 1; fi

inside sh -ec 'cd
    qdesk demo
    qdesk demo --save survey
    qdesk compensate survey/line.sgy --q-model survey/true_q.csv -o compensated.sgy
    qdesk migrate survey/gas_gathers.sgy --velocity survey/gas_velocity.csv -o image.sgy
    qdesk report survey/demo.qdesk -o report.pdf
    test -s compensated.sgy -a -s image.sgy -a -s report.pdf -a -s qdesk-demo/window.png'

# The root reaches this display through its abstract socket.
Xvfb -displayfd 3 -screen 0 1366x768x24 3> "$root/tmp/display" 2> /dev/null &
server=$!
trap 'kill $server' EXIT
until [ -s "$root/tmp/display" ]; do sleep 0.2; done
display=:$(cat "$root/tmp/display")
chroot "$root" env -i HOME=/home/user DISPLAY="$display" /usr/bin/qdesk /home/user/survey/demo.qdesk &
window=$!
trap 'kill $window $server' EXIT
DISPLAY=$display timeout 120 xdotool search --sync --onlyvisible --name '^demo.*Qdesk$' > /dev/null
kill $window
trap 'kill $server' EXIT

inside dpkg --purge qdesk > /dev/null
if [ -n "$(files)" ]; then echo "Left behind: $(files)" >&2; exit 1; fi
echo "The package installs, works and uninstalls."
