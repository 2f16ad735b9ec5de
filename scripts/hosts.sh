# shellcheck shell=bash
# Three hosts on a switch, each a network namespace, with no way to any other network. Needs root.
#
# Host R is the namespace $network-R. Its eth0 has the address 10.0.0.(R+1), and leads to portR of
# the bridge "switch" in the namespace $network-switch.

readonly HOSTS=(0 1 2)

# Takes a name that no other network has. Call remove_hosts even if this fails.
make_hosts() {
  network=$1
  local host switch=$network-switch
  ip netns add "$switch"
  ip -n "$switch" link add switch up type bridge
  for host in "${HOSTS[@]}"; do
    ip netns add "$network-$host"
    ip -n "$switch" link add "port$host" type veth peer name eth0 netns "$network-$host"
    ip -n "$switch" link set "port$host" master switch up
    ip -n "$network-$host" address add "10.0.0.$((host + 1))/24" dev eth0
    ip -n "$network-$host" link set eth0 up
    ip -n "$network-$host" link set lo up
  done
}

on_host() {
  ip netns exec "$network-$1" "${@:2}"
}

processes_on_host() {
  ip netns pids "$network-$1" 2>/dev/null
}

# Ends all that runs on the hosts, and removes them with their links.
remove_hosts() {
  [[ -n ${network:-} ]] || return 0
  local host attempt processes
  for host in "${HOSTS[@]}" switch; do
    for ((attempt = 0; attempt < 100; attempt++)); do
      mapfile -t processes < <(processes_on_host "$host")
      ((${#processes[@]} > 0)) || break
      kill -KILL "${processes[@]}" 2>/dev/null || true
      sleep 0.05
    done
    ip netns delete "$network-$host" 2>/dev/null || true
  done
}
