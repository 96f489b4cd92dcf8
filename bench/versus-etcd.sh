#!/usr/bin/env bash
# Stillframe (4 members) against etcd (3), side by side on this machine. Both sync to one disk and speak HTTP on
# loopback, and wrk sends the load to one member: etcd's leader. An update writes 100 bytes; a scan reads four such
# values, which in etcd is a linearizable range.
#
# Needs etcd, wrk and curl (Debian: apt install etcd-server wrk curl). Settings, with their defaults:
: "${RUN_SECONDS:=10}"          # one measurement
: "${WARMUP_SECONDS:=30}"       # for each workload, before any measurement; the JIT compiler needs it
: "${REPEATS:=3}"               # measurements of each row, the two systems taking turns; the median counts
: "${WORKLOADS:=update scan}"
: "${CONNECTIONS:=64 1}"
: "${SYSTEMS:=stillframe etcd}" # leave etcd out while tuning
: "${BASE_PORT:=7600}"          # ports up to 212 above it are used
: "${OUT:=target/versus-etcd}"  # gets results.tsv, ratios.svg and the logs; also holds the data during the run
set -euo pipefail

here=$(CDPATH='' cd -- "$(dirname "$0")" && pwd)
stillframe=$here/../stillframe
value=$(printf 'v%.0s' {1..98}) # With its quotes, 100 bytes of JSON.
value64=$(printf '"%s"' "$value" | base64 | tr -d '\n')
pids=()

fail() {
    echo "versus-etcd: $1" >&2
    exit 1
}

stop() {
    if ((${#pids[@]})); then
        kill -9 "${pids[@]}" || true
        wait
    fi 2>/dev/null
    rm -rf "$data"
}

await() {
    for _ in {1..300}; do
        kill -0 "${pids[@]: -1}" 2>/dev/null || break
        if curl -sf -m 2 -o /dev/null "$1"; then return; fi
        sleep 0.2
    done
    fail "$1 did not come up: see the logs in $OUT"
}

start_stillframe() {
    "$stillframe" init --members 4 --dir "$data/stillframe" --base-port "$BASE_PORT" >/dev/null
    for i in 0 1 2 3; do
        "$stillframe" serve --dir "$data/stillframe" --member $i >"$OUT/stillframe-$i.log" 2>&1 &
        pids+=($!)
    done
    for i in 0 1 2 3; do
        await "http://127.0.0.1:$((BASE_PORT + i))/readyz"
        curl -sSf -o /dev/null -X PUT -d "\"$value\"" "http://127.0.0.1:$((BASE_PORT + i))/v1/objects/bench"
    done
}

etcd_client() { echo "http://127.0.0.1:$((BASE_PORT + 200 + $1))"; }
etcd_peer() { echo "http://127.0.0.1:$((BASE_PORT + 210 + $1))"; }

start_etcd() {
    for i in 0 1 2; do
        etcd --name "e$i" --data-dir "$data/etcd-$i" \
            --listen-client-urls "$(etcd_client $i)" --advertise-client-urls "$(etcd_client $i)" \
            --listen-peer-urls "$(etcd_peer $i)" --initial-advertise-peer-urls "$(etcd_peer $i)" \
            --initial-cluster "e0=$(etcd_peer 0),e1=$(etcd_peer 1),e2=$(etcd_peer 2)" >"$OUT/etcd-$i.log" 2>&1 &
        pids+=($!)
    done
    for i in 0 1 2; do await "$(etcd_client $i)/health"; done
    for i in 0 1 2 3; do
        curl -sSf -o /dev/null "$(etcd_client 0)/v3/kv/put" \
            -d "{\"key\":\"$(printf 'bench/%s' $i | base64)\",\"value\":\"$value64\"}"
    done
}

# Asked before each run, as load can cause an election.
etcd_leader() {
    for i in 0 1 2; do
        if [[ $(curl -sf "$(etcd_client $i)/metrics") == *$'\netcd_server_is_leader 1'* ]]; then
            etcd_client $i
            return
        fi
    done
    fail "etcd has no leader"
}

# load SYSTEM WORKLOAD CONNECTIONS SECONDS prints requests a second, and the median and 99th percentile in ms.
load() {
    local url method=POST body='' rate p50 p99 failed
    case $1-$2 in
        stillframe-update) url=http://127.0.0.1:$BASE_PORT/v1/objects/bench method=PUT body="\"$value\"" ;;
        stillframe-scan) url=http://127.0.0.1:$BASE_PORT/v1/objects/bench method=GET ;;
        etcd-update)
            url=$(etcd_leader)/v3/kv/put
            body="{\"key\":\"$(printf bench/0 | base64)\",\"value\":\"$value64\"}"
            ;;
        etcd-scan)
            url=$(etcd_leader)/v3/kv/range
            body="{\"key\":\"$(printf bench/ | base64)\",\"range_end\":\"$(printf bench0 | base64)\"}"
            ;;
        *) fail "there is no workload '$2' for '$1'" ;;
    esac
    read -r rate p50 p99 failed < <(METHOD=$method BODY=$body \
        wrk -t1 -c"$3" -d"$4s" --timeout 10s -s "$here/request.lua" "$url" | tail -1)
    [[ $failed == 0 ]] || fail "$1 failed or refused ${failed:-all} requests of the $2 workload: see the logs in $OUT"
    printf '%s\t%s\t%s\n' "$rate" "$p50" "$p99"
}

for tool in curl wrk $([[ $SYSTEMS != *etcd* ]] || echo etcd); do
    command -v "$tool" >/dev/null || fail "$tool is not installed"
done
mkdir -p "$OUT"
data=$(mktemp -d "$OUT/data.XXXXXX")
trap stop EXIT
for system in $SYSTEMS; do "start_$system"; done
echo "process ids: ${pids[*]}" >&2

for workload in $WORKLOADS; do
    for system in $SYSTEMS; do
        echo "warming up: $system $workload" >&2
        # etcd is compiled ahead of time. Few connections and many take different paths, so both are warmed.
        seconds=$([[ $system == etcd ]] && echo 1 || echo $(((WARMUP_SECONDS + 1) / 2)))
        for connections in 64 1; do load "$system" "$workload" $connections "$seconds" >/dev/null; done
    done
done

printf 'workload\tconnections\tsystem\tper_s\tp50_ms\tp99_ms\n' >"$OUT/results.tsv"
for ((repeat = 1; repeat <= REPEATS; repeat++)); do
    for connections in $CONNECTIONS; do
        for workload in $WORKLOADS; do
            for system in $SYSTEMS; do
                figures=$(load "$system" "$workload" "$connections" "$RUN_SECONDS")
                printf '%s\t%s\t%s\t%s\n' "$workload" "$connections" "$system" "$figures" |
                    tee -a "$OUT/results.tsv" | sed "s|^|$repeat/$REPEATS  |" >&2
            done
        done
    done
done

awk -v svg="$OUT/ratios.svg" -f "$here/ratios.awk" "$OUT/results.tsv"
echo "wrote $OUT/results.tsv and $OUT/ratios.svg" >&2
