# Part of versus-etcd.sh: sends one load, and leaves each client's latencies in $data/latencies for merge.awk.

# load ROW WORKLOAD CONNECTIONS SYSTEM SECONDS
load() {
    local clients leader='' i targets=() labels=()
    rm -rf "$data/latencies"
    mkdir "$data/latencies"
    [[ $4 != etcd ]] || leader=$(etcd_leader)
    case $1 in
        one*) clients=0 ;;
        distant*) clients=$(members_of "$4") ;;
        *) clients='0 1 2 3' ;;
    esac
    for i in $clients; do
        if [[ $1 == distant* ]]; then
            targets[i]=$i labels[i]=$i
            [[ $i != "$leader" ]] || labels[i]=$i-leader
        else
            targets[i]=${leader:-$i} labels[i]=$i
        fi
    done
    if [[ $1 == distant-quiet* ]]; then load_in_turn "$@"; else load_with_wrk "$@"; fi
}

# Client i sends to member targets[i], and in etcd it writes segment i.
load_with_wrk() {
    local i share pause=0 running=() log
    case $2 in
        update) share=1 ;;
        mixed) share=0.5 ;;
        scan) share=0 ;;
    esac
    [[ $1 != distant-paused* ]] || pause=80
    for i in "${!targets[@]}"; do
        UPDATE=$(template "$4" update "$i") SCAN=$(template "$4" scan "$i") UPDATE_SHARE=$share \
        OBJECTS=$(objects_of "$1") PAUSE_MS=$pause SEED=$((RANDOM * 4 + i)) CONNECTIONS=$3 \
        CLIENT=$i CLIENTS=${#targets[@]} LABEL=${labels[i]} DIRECTORY=$data/latencies LUA_PATH="$here/?.lua;;" \
            wrk -t1 -c"$3" -d"$5s" --timeout 10s -s "$here/request.lua" "$(client_url "$4" "${targets[i]}")" \
            >"$OUT/wrk-$i.log" 2>&1 &
        running[i]=$!
    done
    for i in "${!targets[@]}"; do
        log=$OUT/wrk-$i.log
        wait "${running[i]}" && [[ -s $data/latencies/$i.tsv ]] ||
            fail "$1 failed on $4: $(tail -1 "$log"); see $log and the logs beside it"
    done
}

# One request at a time. The pauses vary a little, so that they do not keep step with a member's timers.
load_in_turn() {
    local round i began=$SECONDS
    for ((round = 0; round < $5; round++)); do
        for i in "${!targets[@]}"; do
            sleep "0.$((270 + RANDOM % 61))"
            send "$4" "$i" "$2" $((RANDOM % $(objects_of "$1"))) -o /dev/null \
                -w "${labels[i]} %{time_pretransfer} %{time_total}\n"
        done
    done >"$data/latencies/times"
    awk -v seconds=$((SECONDS - began)) '
        { printf "%d\t%s\t1\t1\n", 1e6 * ($3 - $2), $1; requests[$1]++ }
        END { for (label in requests) printf "-1\t%s\t%d\t%f\n", label, requests[label], seconds }
    ' "$data/latencies/times" >"$data/latencies/all.tsv"
}
