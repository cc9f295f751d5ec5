#!/bin/bash
# Runs a command on a copy of the work tree in a Debian chroot, which is built on first use:
#     in_debian.sh testing|trixie COMMAND...
# NCE_CHROOT is its folder. DEBIAN_MIRROR overrides the mirror that this machine's apt uses.
set -euo pipefail

((EUID == 0)) || exec sudo --preserve-env "$0" "$@"
project=$(cd "$(dirname "$0")/.." && pwd)
suite=$1
shift
root=${NCE_CHROOT:-/var/tmp/nce-contours-debian-$suite}
shared=${NCE_SHARED:-$project/../shared}

if [[ ! -e $root/.built ]]; then
    if [[ -e $root && ! -e $root/.started ]]; then
        echo "$root exists and was not made by this script. Set NCE_CHROOT to a new folder." >&2
        exit 1
    fi
    "$project/tools/install.sh" chroot
    # With none, as on Ubuntu, debootstrap takes its own default.
    mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}
    rm -rf --one-file-system "$root"
    mkdir -p "$root"
    touch "$root/.started"
    echo "Building Debian $suite in $root"
    unshare --mount debootstrap --variant=minbase --include=make,ca-certificates \
        "$suite" "$root" ${mirror:+"$mirror"} >/dev/null
    printf '#!/bin/sh\nexit 101\n' | install -m 755 /dev/stdin "$root/usr/sbin/policy-rc.d"
    touch "$root/.built"
fi

# There is one copy of the work tree, so runs take turns.
exec 9<"$root/.built"
flock 9

# The chroot reaches packages just as this machine does.
for file in /etc/resolv.conf /etc/hosts /etc/pip.conf /etc/ssl/certs/ca-certificates.crt; do
    [[ ! -e $file ]] || cp -L --remove-destination "$file" "$root$file"
done
apt-config dump | { grep -iE '^Acquire::https?::Proxy' || true; } >"$root/etc/apt/apt.conf.d/90proxy"

copy=$root/src/project
mkdir -p "$copy" "$root/src/shared"
find "$copy" -mindepth 1 -maxdepth 1 ! -name .venv ! -name .work -exec rm -rf {} +
git -c safe.directory="$project" -C "$project" ls-files -z --cached --others --exclude-standard |
    tar -C "$project" --null --ignore-failed-read -T - -cf - | tar -C "$copy" --no-same-owner -xf -
git -C "$copy" init --quiet

# The mounts are private to this command, and end with it.
exec unshare --mount --pid --fork --kill-child bash -euc '
    root=$1 shared=$2; shift 2
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    if [[ -d $shared ]]; then mount --bind -o ro "$shared" "$root/src/shared"; fi
    chroot "$root" env -C /src/project -u NCE_SHARED -u DISPLAY -u MAKEFLAGS -u MAKELEVEL -u TMPDIR \
        HOME=/root LANG=C.UTF-8 LC_ALL=C.UTF-8 PATH=/usr/sbin:/usr/bin "$@"
    exit $?
' - "$root" "$shared" "$@"
