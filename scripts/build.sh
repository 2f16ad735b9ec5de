# shellcheck shell=bash
# How bin/bcl gets its jars in a checkout. Sourced with $home and $jdk set.
#
# Each state of the sources is built once, from a copy, into a folder named after its checksum.
# Its jars never change, so neither a rebuild nor Maven in the checkout disturbs a running job.
# A job holds a shared lock on its folder, and a build removes the folders that nobody holds.

# The modules that users' programs see, and those that only bcl's own commands do.
library_modules=(serialization bcl-core containers io numeric graph tasks algorithms)
for module in "${home:?}"/backend-*/pom.xml; do
  module=${module%/pom.xml}
  library_modules+=("${module##*/}")
done
tool_modules=(launcher examples)
flavour=bcl
if [[ ${1:-} == bench ]]; then # Its peers are large, so it has builds of its own.
  tool_modules+=(bench)
  flavour=bcl-bench
fi

die() {
  echo "bcl: $*" >&2
  exit 1
}

# Sets $lib to the jars of the current sources, after building them if need be.
use_current_build() {
  builds=$home/target/$flavour
  locate_build
  if [[ ! -d $lib && ! -w $home ]]; then
    builds=${XDG_CACHE_HOME:-~/.cache}/bcl4j/$flavour
    locate_build
  fi
  until hold_build; do
    mkdir -p "$builds" || die "cannot write to $builds"
    (build_once) </dev/null 201>"$builds/lock"
    locate_build
  done
}

locate_build() {
  local sum
  sum=$(checksum_sources)
  lib=$builds/build-${sum// /-}
}

checksum_sources() {
  local module sources=(pom.xml scripts/build.sh bin/launcher.sh bin/archives.sh)
  cd "$home" || exit
  for module in "${library_modules[@]}" "${tool_modules[@]}"; do
    sources+=("$module/pom.xml")
    if [[ -d $module/src/main ]]; then
      sources+=("$module/src/main")
    fi
  done
  find "${sources[@]}" "${jdk:?}/release" -type f ! -name '.*' ! -name '*~' -exec cksum {} + |
    LC_ALL=C sort | cksum
}

# The lock lasts as long as descriptor 200, which the launcher inherits. Where locks do not work,
# starts that coincide build side by side, and old builds stay.
hold_build() {
  [[ -f $lib/lock ]] || return 1
  exec 200<"$lib/lock"
  flock --shared 200 2>/dev/null || true
  [[ -f $lib/lock ]]
}

build_once() {
  local locked=true
  flock 201 2>/dev/null || locked=false
  locate_build
  if [[ -f $lib/lock ]]; then
    return # Another bcl has built it meanwhile.
  fi
  hash mvn 2>/dev/null || die "building bcl4j needs Maven. Install the package maven."
  if [[ -t 2 ]]; then
    echo "bcl: building, which only the first run after a change does..." >&2
  fi
  if $locked; then
    remove_unused_builds
  fi

  work=$(mktemp -d "$builds/work-XXXXXX")
  trap 'rm -rf "$work"' EXIT
  copy_sources
  run_maven
  collect_jars
  touch "$work/lib/lock"
  if [[ ! -d $lib ]]; then
    mv "$work/lib" "$lib"
  fi
}

remove_unused_builds() {
  local old
  for old in "$builds"/build-* "$builds"/work-*; do
    if [[ -f $old/lock ]]; then
      flock --nonblock "$old/lock" rm -rf "$old" 2>/dev/null || true
    else
      rm -rf "$old"
    fi
  done
}

copy_sources() {
  local pom module
  cp "$home/pom.xml" "$work"
  for pom in "$home"/*/pom.xml; do
    module=${pom%/pom.xml}
    mkdir -p "$work/${module##*/}/src"
    cp "$pom" "$work/${module##*/}"
    if [[ -d $module/src/main ]]; then
      cp -R "$module/src/main" "$work/${module##*/}/src"
    fi
  done
  chmod -R u+w "$work"
}

run_maven() {
  local modules
  modules=$(IFS=, && echo "${library_modules[*]},${tool_modules[*]}")
  if ! JAVA_HOME=$jdk MAVEN_OPTS="-XX:TieredStopAtLevel=1 ${MAVEN_OPTS:-}" \
    mvn --batch-mode --quiet --file "$work/pom.xml" --projects "$modules" --also-make \
    -Dmaven.test.skip -Dmaven.javadoc.skip -Dmaven.source.skip -DincludeScope=runtime \
    package dependency:copy-dependencies \
    >"$work/log" 2>&1 201>&-; then
    local log
    log=$(sed -e $'s/\e\\[0m//g' -e '/^WARNING: /d' -e '/^.ERROR. -> .Help/,$d' "$work/log")
    echo "${log//"$work"/$home}" >&2
    die "the build failed"
  fi
}

collect_jars() {
  local module jar
  mkdir -p "$work/lib/tools"
  shopt -s nullglob
  for module in "${library_modules[@]}"; do
    cp "$work/$module"/target/{,dependency/}*.jar "$work/lib"
  done
  cp "$work"/launcher/target/*.jar "$work/lib" # It has the main class of every rank.
  for module in "${tool_modules[@]}"; do
    for jar in "$work/$module"/target/{,dependency/}*.jar; do
      [[ -f $work/lib/${jar##*/} ]] || cp "$jar" "$work/lib/tools"
    done
  done
}
