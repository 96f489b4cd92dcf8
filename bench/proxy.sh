# Part of versus-etcd.sh: starts the proxy between distant members, and checks the delay that it adds.

# One more route, from probe_port to the first system's client port, is there for check_round_trip.
start_proxy() {
    local system i port routes=()
    read -r probed _ <<<"$SYSTEMS"
    probe_port=$((BASE_PORT + 150))
    for system in $SYSTEMS; do
        for i in $(members_of "$system"); do
            port=$(peer_port "$system" "$i")
            routes+=("127.0.0.1:$port=$(peer_host distant):$port")
        done
    done
    : >"$OUT/proxy.log"
    spawn proxy "${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Xmn16m \
        "$here/DelayingProxy.java" "$ROUND_TRIP_MS" "${routes[@]}" \
        "127.0.0.1:$probe_port=127.0.0.1:$(client_port "$probed" 0)"
    await "the proxy" grep -q '^ready' "$OUT/proxy.log"
}

# median_seconds PORT times 21 requests on one connection, which the member answers without its peers.
median_seconds() {
    local path=healthz
    [[ $probed != etcd ]] || path=version
    curl -sSf -m 10 --fail-early -o /dev/null -w '%{time_total}\n' -H "Host: 127.0.0.1:$(client_port "$probed" 0)" \
        "http://127.0.0.1:$1/$path#[1-21]" | sort -n | sed -n 11p
}

# Sets added_ms, and fails unless it is within 0.5 ms and 5% of ROUND_TRIP_MS. A short burst of other work is waited out.
check_round_trip() {
    local direct delayed
    for _ in 1 2 3; do
        direct=$(median_seconds "$(client_port "$probed" 0)")
        delayed=$(median_seconds "$probe_port")
        if added_ms=$(awk -v direct="$direct" -v delayed="$delayed" -v trip="$ROUND_TRIP_MS" 'BEGIN {
            printf "%.1f", added = 1000 * (delayed - direct)
            exit added < 0.95 * trip - 0.5 || added > 1.05 * trip + 0.5
        }'); then
            echo "the proxy adds $added_ms ms to a round trip" >&2
            return
        fi
    done
    fail "the proxy adds $added_ms ms to a round trip, not $ROUND_TRIP_MS: is the machine busy?"
}
