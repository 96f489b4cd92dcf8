#!/usr/bin/env bash
# Stillframe (4 members) against etcd (3), side by side on this machine. Both sync to one disk and speak HTTP on
# loopback. An update writes 100 bytes; a scan reads an object's four such values, which in etcd is a linearizable
# range; "mixed" is half of each. Any failed request fails the run. Each group of rows has clusters of its own:
#
#   many     10,000 preloaded objects, chosen at random. One wrk at each Stillframe member; all four at etcd's leader.
#            many-update-16 many-mixed-16 many-scan-16 many-update-1 many-mixed-1 (connections of each wrk)
#   cold     The same load on new, empty clusters, from when all members are ready: cold-mixed-16
#   one      One object, and one wrk at one member or etcd's leader: one-WORKLOAD-CONNECTIONS
#   distant  The objects of "many", with a delay between members, and clients at every member of both systems.
#            distant-busy-WORKLOAD    4 connections at each member
#            distant-paused-WORKLOAD  the same, with 0 to 80 ms between a connection's requests
#            distant-quiet-WORKLOAD   one request at a time, to each member in turn, about 0.3 s apart
#
# Needs etcd, wrk and curl (Debian: apt install etcd-server wrk curl). "distant" also needs 127.0.0.2 on loopback,
# as Linux has it. A whole run takes about 8 minutes. Settings, with their defaults:
[[ -z ${WORKLOADS:-}${CONNECTIONS:-} ]] || : "${ROWS:=one}" # without ROWS, these two run only the group "one"
: "${ROWS:=many cold one distant}" # groups, rows, or the first words of rows, such as distant-quiet
: "${WORKLOADS:=}"                 # only these of update, scan and mixed; "one" otherwise has update and scan
: "${CONNECTIONS:=64 1}"           # of the group "one"
: "${RUN_SECONDS:=3}"              # one measurement; a quiet one is this many requests at each member
: "${COLD_SECONDS:=10}"            # one measurement of a new cluster
: "${WARMUP_SECONDS:=30}"          # before "many" and "one", and half before "distant"; the JIT compiler needs it
: "${REPEATS:=3}"                  # measurements of each row, the two systems taking turns; the median counts
: "${ROUND_TRIP_MS:=40}"           # between distant members
: "${SYSTEMS:=stillframe etcd}"    # leave etcd out while tuning
: "${STILLFRAME:=}"                # another launcher than ./stillframe; it must replace itself with the JVM
: "${BASE_PORT:=7600}"             # ports up to 212 above it are used
: "${OUT:=target/versus-etcd}"     # gets results.tsv, tables.md, ratios.svg and the logs, and the data during the run
set -euo pipefail
export LC_ALL=C # Decimal points, and a fast sort.

here=$(CDPATH='' cd -- "$(dirname "$0")" && pwd)
source "$here/settings.sh"
source "$here/clusters.sh"
source "$here/proxy.sh"
source "$here/objects.sh"
source "$here/loads.sh"

fail() {
    echo "versus-etcd: $1" >&2
    exit 1
}

# measure ROW WORKLOAD CONNECTIONS SYSTEM REPEAT SECONDS adds one measurement to results.tsv.
measure() {
    load "$1" "$2" "$3" "$4" "$6"
    sort -n "$data"/latencies/*.tsv |
        awk -v row="$1" -v workload="$2" -v connections="$3" -v name="$4" -v repeat="$5" -f "$here/merge.awk" \
            >>"$OUT/results.tsv"
    tail -1 "$OUT/results.tsv" | awk -v of="$REPEATS" >&2 \
        '{ printf "%d/%d  %-21s %-10s %8s/s  mean %s  p50 %s  p99 %s ms\n", $9, of, $7, $3, $4, $10, $5, $6 }'
}

# warm_up SYSTEM GROUP. Few connections and many take different paths, so both are warmed.
warm_up() {
    local connections seconds=$(((WARMUP_SECONDS + 1) / 2))
    ((seconds)) || return 0
    [[ $1 == stillframe ]] || seconds=1 # etcd is compiled ahead of time.
    echo "warming up: $1 $2" >&2
    case $2 in
        many) for connections in 1 16; do load many mixed $connections "$1" $seconds; done ;;
        one) for connections in 64 1; do load one mixed $connections "$1" $seconds; done ;;
        distant) load distant-busy mixed 32 "$1" $seconds ;;
    esac
}

# run_cold ROW
run_cold() {
    local repeat system
    for ((repeat = 1; repeat <= REPEATS; repeat++)); do
        for system in $SYSTEMS; do
            "start_$system" cold
            measure $1 "$system" $repeat "$COLD_SECONDS"
            stop_all
        done
    done
}

# run_warm GROUP ROW...
run_warm() {
    local group=$1 repeat row system
    shift
    [[ $group != distant ]] || start_proxy
    for system in $SYSTEMS; do
        "start_$system" "$group"
        preload "$system" "$(objects_of "$group")"
    done
    for system in $SYSTEMS; do warm_up "$system" "$group"; done
    [[ $group != distant ]] || check_round_trip
    for ((repeat = 1; repeat <= REPEATS; repeat++)); do
        for row in "$@"; do
            for system in $SYSTEMS; do measure $row "$system" $repeat "$RUN_SECONDS"; done
        done
    done
    stop_all
}

check_settings
choose_rows
mkdir -p "$OUT"
data=$(mktemp -d "$OUT/data.XXXXXX")
trap 'stop_all; rm -rf "$data"' EXIT
echo workload connections system per_s p50_ms p99_ms row member repeat mean_ms max_ms requests wrk_p99_ms |
    tr ' ' '\t' >"$OUT/results.tsv"

for group in many cold one distant; do
    mapfile -t chosen < <(printf '%s\n' "${rows[@]}" | grep "^$group-")
    ((${#chosen[@]})) || continue
    if [[ $group == cold ]]; then run_cold "${chosen[0]}"; else run_warm $group "${chosen[@]}"; fi
done

awk -v trip="$ROUND_TRIP_MS" -v added="${added_ms:-}" -f "$here/medians.awk" -f "$here/tables.awk" "$OUT/results.tsv" |
    tee "$OUT/tables.md"
awk -v trip="$ROUND_TRIP_MS" -f "$here/medians.awk" -f "$here/ratios.awk" "$OUT/results.tsv" >"$OUT/ratios.svg"
echo "wrote results.tsv, tables.md and ratios.svg in $OUT, after $SECONDS s" >&2
