# shellcheck shell=bash
# Finds a JDK that can run bcl4j. Sourced by bin/bcl and the scripts.

readonly JDK_VERSION=25

# Succeeds if the folder $1 is a recent enough JDK. It starts no JVM, so it takes no time.
is_jdk() {
  [[ -x $1/bin/java && -x $1/bin/javac && -r $1/release ]] || return 1
  local line
  while IFS= read -r line; do
    if [[ $line =~ ^JAVA_VERSION=\"(([0-9]+)[0-9.]*) ]]; then
      # shellcheck disable=SC2034 # For bin/archives.sh.
      jdk_version=${BASH_REMATCH[1]}
      ((BASH_REMATCH[2] >= JDK_VERSION))
      return
    fi
  done <"$1/release"
  return 1
}

# Sets $jdk to JAVA_HOME, the JDK of the java on the PATH, or one from the usual folders.
find_jdk() {
  jdk=${JAVA_HOME:-}
  [[ -n $jdk ]] && is_jdk "$jdk" && return
  if hash java 2>/dev/null; then
    jdk=$(readlink -f "$(hash -t java)")
    jdk=${jdk%/bin/java}
    is_jdk "$jdk" && return
  fi
  for jdk in /usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/* /opt/java/* /opt/*jdk* \
    ~/.sdkman/candidates/java/* ~/.jdks/* /Library/Java/JavaVirtualMachines/*/Contents/Home; do
    is_jdk "$jdk" && return
  done
  return 1
}

require_jdk() {
  find_jdk && return
  echo "bcl: found no JDK $JDK_VERSION or newer. Install one (the package" \
    "openjdk-$JDK_VERSION-jdk-headless, or Temurin from https://adoptium.net)," \
    "or set JAVA_HOME to one." >&2
  exit 1
}
