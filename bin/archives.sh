# shellcheck shell=bash
# AOT caches of loaded classes and method profiles, which make starts quicker. Sourced by bin/bcl, with $lib and $jdk set.
#
# An archive fits one JDK, so the first run that can use it makes it, beside the jars. Where that
# fails or another run is at it, the command goes on without.

readonly INTERRUPTED=130

# Machine code in an archive would be for this host's CPU, and could crash an older one that shares
# the installation (JDK-8388703).
readonly NO_MACHINE_CODE=-XX:-AOTAdapterCaching

# Makes the archives that a command can use. Sets $rank_archive to the one for its ranks.
# shellcheck disable=SC2034 # bin/launcher.sh reads it.
prepare_archives() {
  local kind
  : "${jdk:?}"
  archives=${lib:?}/archives-${jdk_version:?}-${jdk##*/}
  rank_archive=$archives/rank.aot
  once archive_start
  case ${1:-} in
    kmer-count | contigs) kind=$1 ;;
    bfs | components | pagerank | triangles) kind=graph ;;
    *) return 0 ;;
  esac
  once "archive_${kind/-/_}"
  [[ ! -f $archives/$kind.aot ]] || rank_archive=$archives/$kind.aot
}

# Calls a function in a temporary folder, unless an earlier run has, and keeps what it leaves in out.
# A link never replaces an archive, which a job on another host may have mapped.
once() {
  local status=0
  [[ -e $archives/$1.done || ! -w $lib ]] && return
  (
    mkdir -p "$archives" && exec 202>"$archives/lock" && flock --nonblock 202 || exit
    [[ ! -e $archives/$1.done ]] && work=$(mktemp -d "$archives/work-XXXXXX") || exit
    trap 'rm -rf "$work"' EXIT
    cd "$work" && mkdir out || exit
    unset JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS
    "$1" || status=$?
    ((status != INTERRUPTED)) || exit "$status"
    ((status != 0)) || ln out/* "$archives"
    touch "$archives/$1.done"
  ) </dev/null >/dev/null 2>&1 || status=$?
  ((status != INTERRUPTED)) || exit "$status"
}

# The job sees none of this environment, which may be that of mpirun.
rehearse() {
  env -i "PATH=$PATH" "HOME=$PWD" LC_ALL=C.UTF-8 "$@"
}

# The classes that the launcher and a rank load in a typical job, and the rank's method profiles.
# Two ranks run it, so that the profiles cover sending to another rank.
archive_start() {
  local jar rank_class_path='' recordings
  local LC_ALL=C
  for jar in "$lib"/*.jar; do
    rank_class_path+=${rank_class_path:+:}$jar
  done
  # With profiles, the JIT would set to work on a launcher that is about to end.
  launcher_command -XX:AOTCacheOutput=out/launcher.aot -XX:+UnlockDiagnosticVMOptions \
    -XX:-AOTRecordTraining "$NO_MACHINE_CODE"
  rehearse "${launcher[@]:?}" run -n 2 -J-XX:AOTMode=record -J-XX:AOTConfiguration=rank-%p.config \
    -cp "$lib/none" io.bcl4j.launcher.rank.Rehearsal "$lib"/tools/examples-*.jar \
    io.bcl4j.examples.training.TrainingJob || return
  recordings=(rank-*.config)
  rehearse "${jdk:?}/bin/java" -XX:AOTMode=create "-XX:AOTConfiguration=${recordings[0]}" \
    -XX:AOTCache=out/rank.aot -XX:+UnlockDiagnosticVMOptions "$NO_MACHINE_CODE" \
    -XX:+UseSerialGC --enable-native-access=ALL-UNNAMED -cp "$rank_class_path"
}

archive_kmer_count() {
  archive_reading kmer-count -k 21 -C
}

archive_contigs() {
  archive_reading contigs -k 31 --min-count 3
}

# The classes that a command loads for made-up reads, with the profiles that the JIT would else gather.
archive_reading() {
  awk '
    function bases(count,  text) {
      while (count-- > 0) text = text substr("ACGT", int(rand() * 4) + 1, 1)
      return text
    }
    BEGIN {
      genome = bases(20000)
      quality = bases(150)
      for (read = 0; read < 60000; read++) {
        print "@" read "\n" bases(15) substr(genome, int(rand() * 19000) + 1, 135) "\n+\n" quality
      }
    }' >reads.fq || return
  head -n 40000 reads.fq | gzip -1 >more.fq.gz || return
  archive_command "$1" "$@" reads.fq more.fq.gz
}

# Most of a graph command's time goes into reading and building, which all of them share.
archive_graph() {
  awk 'BEGIN { for (i = 0; i < 400000; i++) print int(rand() * rand() * 50000), int(rand() * 50000) }' >edges &&
    archive_command graph bfs edges
}

# Takes the archive's name, and the command that it is made from.
archive_command() {
  launcher_command
  rehearse "${launcher[@]}" "${@:2}" -n 1 "-J-XX:AOTCacheOutput=out/$1.aot" \
    -J-XX:+UnlockDiagnosticVMOptions "-J$NO_MACHINE_CODE" -o result
}
