# Part of versus-etcd.sh: starts and stops the members.

stillframe=${STILLFRAME:-$here/../stillframe}
pids=()

members_of() { if [[ $1 == etcd ]]; then echo 0 1 2; else echo 0 1 2 3; fi; }

# Each takes SYSTEM MEMBER.
client_port() { if [[ $1 == etcd ]]; then echo $((BASE_PORT + 200 + $2)); else echo $((BASE_PORT + $2)); fi; }
peer_port() { if [[ $1 == etcd ]]; then echo $((BASE_PORT + 210 + $2)); else echo $((BASE_PORT + 100 + $2)); fi; }
client_url() { echo "http://127.0.0.1:$(client_port "$1" "$2")"; }

# Peers always dial 127.0.0.1. A distant member listens on 127.0.0.2, so only the proxy can connect them.
peer_host() { if [[ $1 == distant ]]; then echo 127.0.0.2; else echo 127.0.0.1; fi; }

# spawn LOG COMMAND...
spawn() {
    "${@:2}" >"$OUT/$1.log" 2>&1 &
    pids+=($!)
}

stop_all() {
    if ((${#pids[@]})); then
        kill -9 $(jobs -p) || true
        wait
    fi 2>/dev/null
    pids=()
    rm -rf "$data/stillframe" "$data"/etcd-*
}

# await WHAT COMMAND... waits until the command succeeds.
await() {
    local pid deadline=$((SECONDS + 90))
    until "${@:2}"; do
        for pid in "${pids[@]}"; do
            kill -0 "$pid" 2>/dev/null || fail "a process ended before $1 came up: see the logs in $OUT"
        done
        ((SECONDS < deadline)) || fail "$1 did not come up: see the logs in $OUT"
        sleep 0.1
    done
}

# await_members SYSTEM PATH
await_members() {
    local i
    for i in $(members_of "$1"); do
        await "member $i of $1" curl -sf -m 2 -o /dev/null "$(client_url "$1" "$i")$2"
    done
    echo "$1 is ready; process ids: ${pids[*]}" >&2
}

# Otherwise another cluster on these ports would get the load.
require_free_ports() {
    local i port
    for i in $(members_of "$1"); do
        port=$(client_port "$1" "$i")
        if (: <"/dev/tcp/127.0.0.1/$port") 2>/dev/null; then fail "port $port is in use: set BASE_PORT"; fi
    done
}

# start_stillframe GROUP
start_stillframe() {
    local i options=()
    require_free_ports stillframe
    [[ $1 != distant ]] || options=(--bus-host "$(peer_host "$1")")
    "$stillframe" init --members 4 --dir "$data/stillframe" --base-port "$BASE_PORT" >/dev/null
    for i in $(members_of stillframe); do
        spawn "$1-stillframe-$i" "$stillframe" serve --dir "$data/stillframe" --member "$i" "${options[@]}"
    done
    await_members stillframe /readyz
}

# start_etcd GROUP. Only the preload needs --max-txn-ops.
start_etcd() {
    local i cluster=''
    require_free_ports etcd
    for i in $(members_of etcd); do cluster+=",e$i=http://127.0.0.1:$(peer_port etcd "$i")"; done
    for i in $(members_of etcd); do
        spawn "$1-etcd-$i" etcd --name "e$i" --data-dir "$data/etcd-$i" --max-txn-ops "$batch_size" \
            --listen-client-urls "$(client_url etcd "$i")" --advertise-client-urls "$(client_url etcd "$i")" \
            --listen-peer-urls "http://$(peer_host "$1"):$(peer_port etcd "$i")" \
            --initial-advertise-peer-urls "http://127.0.0.1:$(peer_port etcd "$i")" --initial-cluster "${cluster#,}"
    done
    await_members etcd /health
}

# Asked before each run, as load can cause an election.
etcd_leader() {
    local i
    for i in $(members_of etcd); do
        if [[ $(curl -sf -m 10 "$(client_url etcd "$i")/metrics") == *$'\netcd_server_is_leader 1'* ]]; then
            echo "$i"
            return
        fi
    done
    fail "etcd has no leader"
}
