# shellcheck shell=bash
# The launcher's JVM. Sourced by bin/bcl.

# Sets the array $launcher to the command that runs the jars in $lib on $jdk. Arguments are options
# for the JVM. The archives of loaded classes are optional: a JVM that they do not fit ignores them.
launcher_command() {
  local jar class_path=
  local LC_ALL=C # The order of the jars must be the archives'.
  for jar in "${lib:?}"/*.jar "$lib"/tools/*.jar; do
    class_path+=${class_path:+:}$jar
  done

  launcher=("${jdk:?}/bin/java" -XX:TieredStopAtLevel=1 -XX:-UsePerfData)
  launcher+=(--enable-native-access=ALL-UNNAMED "-Dbcl.launcher.lib=$lib")
  if [[ -z ${JAVA_TOOL_OPTIONS:-}${JDK_JAVA_OPTIONS:-}${_JAVA_OPTIONS:-} ]]; then
    launcher+=(-XX:+UseSerialGC -Xms32m) # These could clash with what the variables hold.
    if [[ -f ${archives:-$lib}/launcher.aot ]]; then
      launcher+=("-XX:AOTCache=$archives/launcher.aot")
    fi
  fi
  if [[ -f ${rank_archive:-} ]]; then
    launcher+=("-Dbcl.launcher.rankArchive=$rank_archive")
  fi
  launcher+=("$@" -cp "$class_path" io.bcl4j.launcher.Main)
}
