# Merges the clients' latencies of one measurement into lines of results.tsv. The last is for member "all".
# The input is sorted by number, and has two kinds of lines:
#   -1            CLIENT  REQUESTS  SECONDS
#   MICROSECONDS  CLIENT  REQUESTS  REQUESTS_WITH_THOSE_THAT_WRK_ADDS
# In a distant row each member weighs the same, however many requests it answered, and also gets a line of its own.
BEGIN { distant = row ~ /^distant/ }

$1 < 0 {
    clients[++count] = $2
    requests[$2] = $3
    requests["all"] += $3
    rate[$2] = $3 / $4
    rate["all"] += $3 / $4
    next
}

{
    ms[++buckets] = $1 / 1000
    client[buckets] = $2
    real[buckets] = $3
    padded[buckets] = $4
}

function weight(counts, who, i) {
    if (who != "all" && client[i] != who) return 0
    return distant ? counts[i] / requests[client[i]] : counts[i]
}

function total(counts, who,    i, sum) {
    for (i = 1; i <= buckets; i++) sum += weight(counts, who, i)
    return sum
}

function percentile(counts, who, share,    i, left) {
    left = share * total(counts, who) * (1 - 1e-9) # Rounding must not push it past a bucket.
    for (i = 1; i < buckets && (left -= weight(counts, who, i)) > 0; i++) continue
    return ms[i]
}

function report(who,    i, sum) {
    for (i = 1; i <= buckets; i++) sum += ms[i] * weight(real, who, i)
    printf "%s\t%d\t%s\t%.0f\t%.2f\t%.2f\t%s\t%s\t%d\t%.2f\t%.2f\t%d\t%.2f\n", workload, connections, name, rate[who],
        percentile(real, who, 0.5), percentile(real, who, 0.99), row, who, repeat, sum / total(real, who),
        percentile(real, who, 1), requests[who], percentile(padded, who, 0.99)
}

END {
    if (distant) for (c = 1; c <= count; c++) report(clients[c])
    report("all")
}
