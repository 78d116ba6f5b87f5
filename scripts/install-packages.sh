#!/bin/sh
# As root: install Debian packages, and leave the services that they bring stopped and disabled.
# The tests start servers of their own. Services that the machine had before are left as they are.
set -eu

policy=/usr/sbin/policy-rc.d
saved=$policy.before-xfer
mark='# Written by xfer for the time of one installation.'

services() {
    for path in /etc/init.d/* /lib/systemd/system/*.service /lib/systemd/system/*.socket /lib/systemd/system/*.timer; do
        if [ -e "$path" ]; then echo "$path"; fi
    done
}

restore_policy() {
    if grep -qsxF "$mark" $policy; then rm $policy; fi
    if [ -e $saved ] || [ -L $saved ]; then mv $saved $policy; fi
}

finish() {
    restore_policy
    for path in $(services | grep -vxF "$before"); do
        name=${path##*/}
        case $path in
        /etc/init.d/*) update-rc.d "$name" disable || echo "Could not disable the service $name." >&2 ;;
        *) rm -f /etc/systemd/system/*.wants/"$name" /etc/systemd/system/*.requires/"$name" ;;
        esac
    done
    if [ -d /run/systemd/system ]; then systemctl daemon-reload; fi
}

restore_policy # An earlier run may have been killed.
before=$(services)
trap finish EXIT
trap 'exit 1' HUP INT TERM

# Packages ask this program before they start, stop or restart a service, and 101 forbids it.
if [ -e $policy ] || [ -L $policy ]; then mv $policy $saved; fi
printf '#!/bin/sh\n%s\nexit 101\n' "$mark" >$policy
chmod 755 $policy

DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
