# Part of versus-etcd.sh: checks its settings, and turns them into a list of rows.

# Fills `rows` with the chosen ones, each as "NAME WORKLOAD CONNECTIONS".
choose_rows() {
    local all=() name workload connections load word
    for name in many-{update,mixed,scan}-16 many-{update,mixed}-1 cold-mixed-16; do
        IFS=- read -r _ workload connections <<<"$name"
        all+=("$name $workload $connections")
    done
    for connections in $CONNECTIONS; do
        for workload in ${WORKLOADS:-update scan}; do all+=("one-$workload-$connections $workload $connections"); done
    done
    for load in busy:4 paused:4 quiet:1; do
        for workload in update scan; do all+=("distant-${load%:*}-$workload $workload ${load#*:}"); done
    done
    for word in $ROWS; do
        [[ " ${all[*]/ */-}" == *" $word-"* ]] || fail "there is no row '$word'; there are: ${all[*]%% *}"
    done
    rows=()
    for load in "${all[@]}"; do
        read -r name workload _ <<<"$load"
        [[ ${WORKLOADS:-$workload} == *$workload* ]] || continue
        for word in $ROWS; do
            if [[ $name- == "$word"-* ]]; then rows+=("$load") && break; fi
        done
    done
    ((${#rows[@]})) || fail "none of the rows '$ROWS' has one of the workloads '$WORKLOADS'"
}

check_settings() {
    local word
    for word in $SYSTEMS; do [[ $word =~ ^(stillframe|etcd)$ ]] || fail "there is no system '$word'"; done
    for word in $WORKLOADS; do [[ $word =~ ^(update|scan|mixed)$ ]] || fail "there is no workload '$word'"; done
    for word in RUN_SECONDS COLD_SECONDS REPEATS ROUND_TRIP_MS BASE_PORT; do
        [[ ${!word} =~ ^[1-9][0-9]*$ ]] || fail "$word must be a whole number above 0"
    done
    for word in $CONNECTIONS; do [[ $word =~ ^[1-9][0-9]*$ ]] || fail "CONNECTIONS must be whole numbers above 0"; done
    [[ $WARMUP_SECONDS =~ ^(0|[1-9][0-9]*)$ ]] || fail "WARMUP_SECONDS must be a whole number"
    for word in curl wrk "$stillframe" $([[ $SYSTEMS != *etcd* ]] || echo etcd); do
        command -v "$word" >/dev/null || fail "$word is not installed"
    done
}
