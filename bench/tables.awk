# After medians.awk: prints the Markdown tables. `trip` is the round trip that was asked for, `added` the measured one.
function rate_cells(row, name) {
    if (!runs[row, name]) return "| | | "
    return sprintf("| %s (%s–%s) | %.1f ms | %.1f ms ", commas(median(row, name, "per_s")),
        commas(sorted[row, name, "per_s", 1]), commas(sorted[row, name, "per_s", runs[row, name]]),
        median(row, name, "p50_ms"), median(row, name, "p99_ms"))
}

function trips(ms) { return sprintf("| %.0f ms (%.2f) ", ms, ms / trip) }

function latency_cells(row, name) {
    if (!runs[row, name]) return "| | | "
    return trips(median(row, name, "mean_ms")) trips(median(row, name, "p50_ms")) trips(median(row, name, "p99_ms"))
}

function heading(first) {
    print first
    print "|---|--:|--:|--:|--:|--:|--:|--:|"
}

END {
    for (r = 1; r <= count; r++) {
        row = rows[r]
        if (is_distant(row)) {
            if (!distant_rows++) {
                if (r > 1) print ""
                print "With " trip " ms of round trip between members (measured: " added " ms). Round trips are in brackets.\n"
                heading("| Load | Stillframe, mean | p50 | p99 | etcd, mean | p50 | p99 | etcd's mean ÷ Stillframe's |")
            }
            cells = latency_cells(row, "stillframe") latency_cells(row, "etcd")
        } else {
            if (r == 1) heading("| Load | Stillframe, /s | p50 | p99 | etcd, /s | p50 | p99 | Ratio |")
            cells = rate_cells(row, "stillframe") rate_cells(row, "etcd")
        }
        print "| " title[row] " " cells "| " (ratio(row) ? sprintf("%.2f ", ratio(row)) : "") "|"
    }
}
