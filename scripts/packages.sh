# shellcheck shell=bash
# Installs the Debian packages that a script needs. Sourced after bin/jdk.sh.

readonly SERVICE_POLICY=/usr/sbin/policy-rc.d

# What it takes to build bcl4j, and to run it on every backend. Each package comes with a command or
# a file that shows that it is there.
readonly BASIC_NEEDS=(
  "maven mvn"
  "libucx0 /usr/lib/x86_64-linux-gnu/libucp.so.0"
  "openmpi-bin mpiexec.openmpi"
  "mpich mpiexec.hydra"
  "libmpj-java /usr/share/mpj/lib/mpj.jar"
)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Takes a file or a command. Not "hash", which succeeds for any name with a slash.
is_there() {
  [[ $1 == /* && -e $1 ]] || type -P "$1" >/dev/null
}

# Installs the JDK, the basic needs and those in the arguments, as far as they are missing.
install_what_is_missing() {
  local need missing=()
  for need in "${BASIC_NEEDS[@]}" "$@"; do
    is_there "${need#* }" || missing+=("${need%% *}")
  done
  if ((${#missing[@]} > 0)); then
    install_packages "${missing[@]}"
  fi
  find_jdk || install_packages "openjdk-$JDK_VERSION-jdk-headless" || true
  require_jdk
}

install_packages() {
  if ! hash apt-get 2>/dev/null || ! as_root true; then
    echo "Please install these packages, or their like: $*" >&2
    return 1
  fi
  echo "Installing $*"
  # One unreachable source need not stop us: the installation says if a package is missing.
  as_root apt-get update -qq || true
  # Slim images leave out /usr/share/doc, where the example data is.
  without_daemons as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes \
    --reinstall --no-install-recommends -o 'Dpkg::Options::=--path-include=/usr/share/doc/*' \
    "$@" >/dev/null
}

# Runs an installation. Debian would start its daemons at once, and again at every boot.
without_daemons() (
  local service status=0 before
  before=$(printf '%s\n' /etc/init.d/*)
  "$SERVICE_POLICY" any start &>/dev/null || status=$?
  if ((status != 101)); then
    trap allow_daemons EXIT
    forbid_daemons || exit
  fi
  "$@" || exit
  for service in /etc/init.d/*; do
    grep -qxF "$service" <<<"$before" || as_root update-rc.d "${service##*/}" disable
  done
)

forbid_daemons() {
  if [[ -e $SERVICE_POLICY ]]; then
    as_root mv "$SERVICE_POLICY" "$SERVICE_POLICY.bcl4j" || return
  fi
  printf '#!/bin/sh\nexit 101\n' | as_root tee "$SERVICE_POLICY" >/dev/null &&
    as_root chmod 755 "$SERVICE_POLICY"
}

allow_daemons() {
  if [[ -e $SERVICE_POLICY.bcl4j ]]; then
    as_root mv "$SERVICE_POLICY.bcl4j" "$SERVICE_POLICY"
  else
    as_root rm -f "$SERVICE_POLICY"
  fi
}
