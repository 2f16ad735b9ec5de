# shellcheck shell=bash
# What the scripts that compare bcl4j's results with another tool's have in common. They source it.
export LC_ALL=C

# shellcheck disable=SC2034 # The scripts use it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
lambda=/usr/share/doc/bowtie2/examples/reads
ecoli=/usr/share/doc/ragout/examples/E.Coli/references/MG1655-K12.fasta.gz
differences=0

# prepare COMMAND:PACKAGE...: installs those and the data if need be, and enters a temporary folder.
prepare() {
  install_missing "$@"
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  cd "$work" || exit
}

install_missing() {
  local missing=() as_root=() tool
  for tool in "$@"; do
    command -v "${tool%:*}" >/dev/null || missing+=("${tool#*:}")
  done
  [[ -f $lambda/reads_1.fq.gz ]] || missing+=(bowtie2-examples)
  [[ -f $ecoli ]] || missing+=(ragout-examples)
  ((${#missing[@]} > 0)) || return 0
  if ! command -v apt-get >/dev/null; then
    echo "${0##*/} needs these Debian packages: ${missing[*]}" >&2
    exit 2
  fi
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  # Slim images leave out /usr/share/doc, where the data is.
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --reinstall \
    --no-install-recommends -o 'Dpkg::Options::=--path-include=/usr/share/doc/*' "${missing[@]}"
}

# report WHAT: compares the files "ours" and "theirs".
report() {
  if [[ -s theirs ]] && cmp -s ours theirs; then
    echo "same       $1 ($(wc -l <ours) lines)"
  else
    echo "DIFFERENT  $1"
    differences=$((differences + 1))
  fi
}

# Fails if any report found a difference.
conclude() {
  echo "$differences differences"
  ((differences == 0))
}
