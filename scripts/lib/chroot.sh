# shellcheck shell=bash
# Debian sid chroots with Trilinos in them. Source this file, as root.

# The mirror from which the host takes Debian itself.
debian_mirror() {
  # shellcheck disable=SC2016 # apt expands this, not the shell
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1
}

# make_chroot FOLDER [experimental]: the second word takes Trilinos from that suite, and deal.II with it.
make_chroot() {
  local root=$1 suite=${2:-sid} mirror setting
  local options=(--variant=apt) sources=()
  [ -f "$root/.complete" ] && return
  mirror=$(debian_mirror)
  if [ -z "$mirror" ]; then
    echo "apt knows no Debian mirror: run 'apt-get update' on a Debian host first" >&2
    return 1
  fi
  while read -r setting; do
    options+=("--aptopt=$setting")
  done < <(apt-config dump | grep -E '^Acquire::(https?::|Check-).* ".+";$' || true)
  options+=("--include=trilinos-all-dev,libptscotch-dev,libscotch-dev,libopenmpi-dev,openmpi-bin,zlib1g-dev")
  options+=("--include=libopenblas0-serial,g++,cmake,ninja-build,make,git,ccache,dpkg-dev,file,python3")
  if [ "$suite" = experimental ]; then
    # Only these two: the rest of that suite has an Open MPI that cannot be installed beside them.
    local pin='Package: src:trilinos src:deal.ii\nPin: release a=experimental\nPin-Priority: 900\n'
    options+=("--setup-hook=printf '$pin' >\"\$1/etc/apt/preferences.d/experimental\"" --include=libdeal.ii-dev)
    sources+=("deb $mirror experimental main")
  fi
  # Never follow a mount that an interrupted run left behind.
  rm -rf --one-file-system "$root"
  mkdir -p "$root"
  mmdebstrap "${options[@]}" sid "$root" "$mirror" "${sources[@]}"
  touch "$root/.complete"
}

# Runs a command with the checkout at /checkout. The mounts live in a namespace of their own and end with it.
in_chroot() {
  local root=$1 checkout=$2
  shift 2
  mkdir -p "$root/checkout"
  # shellcheck disable=SC2016 # the inner shell expands these
  unshare --mount bash -ec '
    root=$1 checkout=$2
    shift 2
    mount --rbind /dev "$root/dev"
    mount --rbind /sys "$root/sys"
    mount --rbind /proc "$root/proc"
    mount --bind -o ro "$checkout" "$root/checkout"
    if [ -d "$checkout/../shared" ]; then
      mkdir -p "$root/shared"
      mount --bind -o ro "$checkout/../shared" "$root/shared"
    fi
    exec chroot "$root" env -i HOME=/root PATH=/usr/sbin:/usr/bin "$@"' - "$root" "$checkout" "$@"
}
