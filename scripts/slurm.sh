# shellcheck shell=bash
# A one-node Slurm on 127.0.0.1 of host 0 (see hosts.sh), which ends with that host. It runs any
# job for anybody, so nothing outside that namespace must reach it.

# Starts Slurm with all its files in the new folder $1, and waits until its node is idle.
start_slurm() {
  local folder=$1 attempt
  mkdir "$folder" "$folder/state" "$folder/spool"
  export SLURM_CONF=$folder/slurm.conf
  configure_slurm "$folder" "$(uname -n | cut -d . -f 1)" >"$SLURM_CONF"
  echo CgroupPlugin=cgroup/v1 >"$folder/cgroup.conf"
  on_host 0 slurmctld
  on_host 0 slurmd -N node
  for ((attempt = 0; attempt < 150; attempt++)); do
    if [[ $(on_host 0 timeout 5 sinfo --noheader --format %t 2>/dev/null) == idle ]]; then
      return
    fi
    sleep 0.2
  done
  echo "Slurm did not start:" >&2
  tail -n 20 "$folder"/*.log >&2
  return 1
}

configure_slurm() {
  cat <<CONF
ClusterName=bcl4j
SlurmctldHost=$2(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
# A requeued job waits this long.
AuthInfo=cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmUser=root
StateSaveLocation=$1/state
SlurmdSpoolDir=$1/spool
SlurmctldPidFile=$1/slurmctld.pid
SlurmdPidFile=$1/slurmd.pid
SlurmctldLogFile=$1/slurmctld.log
SlurmdLogFile=$1/slurmd.log
SlurmdParameters=config_overrides
NodeName=node NodeHostname=$2 NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=node Default=YES State=UP
CONF
}
