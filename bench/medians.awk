# Reads results.tsv for tables.awk and ratios.awk: the rows in order, their titles, and each figure's median.
BEGIN { FS = "\t" }

NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }

NR > 1 && $column["member"] == "all" {
    row = $column["row"]
    if (!(row in title)) {
        rows[++count] = row
        title[row] = describe(row, $column["workload"], $column["connections"])
    }
    run = row SUBSEP $column["system"]
    runs[run]++
    for (figure in column) {
        value = $column[figure] + 0
        for (i = runs[run]; i > 1 && sorted[run, figure, i - 1] > value; i--)
            sorted[run, figure, i] = sorted[run, figure, i - 1]
        sorted[run, figure, i] = value
    }
}

function describe(row, workload, connections,    words, what) {
    split(row, words, "-")
    what = workload == "mixed" ? "half and half" : workload "s"
    if (words[1] == "distant") return what ", " (words[2] == "paused" ? "busy with pauses" : words[2])
    connections = connections (connections == 1 ? " connection" : " connections")
    if (words[1] == "one") return "one member, one object: " what ", " connections
    return what ", 4 × " connections (words[1] == "cold" ? ", just started" : "")
}

function is_distant(row) { return row ~ /^distant/ }

function median(row, name, figure,    n) {
    n = runs[row, name]
    return (sorted[row, name, figure, int((n + 1) / 2)] + sorted[row, name, figure, int(n / 2) + 1]) / 2
}

# Above 1, Stillframe is faster: by its rate, or in a distant row by its mean latency. 0 if a system is missing.
function ratio(row) {
    if (!runs[row, "stillframe"] || !runs[row, "etcd"]) return 0
    if (is_distant(row)) return median(row, "etcd", "mean_ms") / median(row, "stillframe", "mean_ms")
    return median(row, "stillframe", "per_s") / median(row, "etcd", "per_s")
}

function commas(n) {
    n = int(n + 0.5)
    return n < 1000 ? n : commas(int(n / 1000)) sprintf(",%03d", n % 1000)
}
