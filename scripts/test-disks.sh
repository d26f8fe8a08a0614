#!/usr/bin/env bash
# Runs the tests of safe files on exFAT, which ignores case and has neither hard links nor lasting
# inode numbers. Needs root, and on Debian: apt-get install exfatprogs exfat-fuse
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
work=$(mktemp -d)
device=
clean_up() {
  umount "$work/disk" 2>/dev/null || true
  [ -z "$device" ] || losetup --detach "$device"
  rm -rf --one-file-system "$work"
}
trap clean_up EXIT

mkdir "$work/disk"
truncate --size 64M "$work/image"
mkfs.exfat "$work/image" >/dev/null
device=$(losetup --find --show "$work/image")
mount.exfat-fuse "$device" "$work/disk" >/dev/null
HUFF_TEST_DISK=$work/disk cargo test --locked --test cli "$@" -- files::
