#!/usr/bin/env bash
# Runs a coordinator and some nodes on this machine, each in its own process, until Ctrl-C.
# Usage: deploy/local-cluster.sh [NODES [FOLDER]]
# FOLDER keeps the state and the logs, and its data/ is the data root; without it they go when the cluster stops.
# PLUMB names the command (default: plumb), and PLUMB_PORT the HTTP port (default: 7400); the next port is used too,
# and free ones for the nodes and for bulk data.
set -euo pipefail
nodes=${1:-2} folder=${2:-} plumb=${PLUMB:-plumb} port=${PLUMB_PORT:-7400}
[[ $nodes =~ ^[1-9][0-9]?$ ]] || { echo "usage: $0 [NODES [FOLDER]], with 1 to 99 nodes" >&2; exit 2; }
command -v "$plumb" >/dev/null || { echo "$plumb is not on the PATH; set PLUMB to the built command" >&2; exit 2; }
url=http://127.0.0.1:$port join=127.0.0.1:$((port + 1)) scratch='' started=()
[[ $folder ]] || { scratch=$(mktemp -d); folder=$scratch; }
threads=$(($(getconf _NPROCESSORS_ONLN) / nodes))

stop() {
  kill "${started[@]}" 2>/dev/null || true
  wait
  [[ ! $scratch ]] || rm -rf "$scratch"
}
trap stop EXIT
trap 'exit 0' INT TERM

start() {
  local name=$1
  shift
  "$plumb" "$@" --state-dir "$folder/$name" --data-root "$folder/data" 2>>"$folder/$name.log" &
  started+=($!)
}

fail() {
  echo "the cluster $1:" >&2
  tail -n 3 "$folder"/*.log >&2
  exit 3
}

mkdir -p "$folder/data"
start coordinator coordinator --http "127.0.0.1:$port" --listen "$join" --log text
for ((i = 1; i <= nodes; i++)); do
  start "node$i" node --join "$join" --threads $((threads > 0 ? threads : 1))
done

until (($("$plumb" status --cluster "$url" --json 2>/dev/null | grep -c '"status": "up"') >= nodes)); do
  for id in "${started[@]}"; do
    kill -0 "$id" 2>/dev/null || fail "did not start"
  done
  ((SECONDS < 180)) || fail "did not form in three minutes"
  sleep 0.5
done

echo "Ready: $nodes nodes, the dashboard at $url, logs in $folder. In another terminal:"
echo "export PLUMB_CLUSTER=$url"
wait "${started[0]}" || fail "lost its coordinator"
