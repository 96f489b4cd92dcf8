# Reads the results.tsv of versus-etcd.sh, prints each row's median and range, and draws the medians in the file `svg`.
BEGIN { FS = "\t" }

NR > 1 {
    row = $1 ", " $2 ($2 == 1 ? " connection" : " connections")
    if (!(row in known)) rows[++count] = row
    known[row] = 1
    run = row SUBSEP $3
    # An insertion sort by rate; the latency goes along.
    for (i = ++runs[run]; i > 1 && rate[run, i - 1] > $4 + 0; i--) {
        rate[run, i] = rate[run, i - 1]
        p99[run, i] = p99[run, i - 1]
    }
    rate[run, i] = $4 + 0
    p99[run, i] = $6
}

function median(values, run) { return values[run, int((runs[run] + 1) / 2)] + 0 }

function cells(run) {
    if (!runs[run]) return sprintf("%8s %15s %7s", "-", "-", "-")
    return sprintf("%8d %15s %7.2f", median(rate, run), rate[run, 1] "-" rate[run, runs[run]], median(p99, run))
}

function bar(y, value, longest, colour, label,    width) {
    width = 330 * value / longest
    printf "<rect x='180' y='%d' width='%.1f' height='18' fill='%s'/>\n", y, width, colour > svg
    printf "<text x='%.1f' y='%d'>%s</text>\n", 186 + width, y + 14, label > svg
}

END {
    printf "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='%d' font-family='sans-serif' font-size='13'>\n", \
        44 + 56 * count > svg
    print "<rect width='100%' height='100%' fill='white'/>" > svg
    print "<text x='12' y='22' font-weight='bold'>Requests a second (each pair on its own scale)</text>" > svg
    printf "%-24s %8s %15s %7s %8s %15s %7s %6s\n", "workload", "ours/s", "range", "p99 ms", "etcd/s", "range", "p99 ms", "ratio"
    for (r = 1; r <= count; r++) {
        ours = median(rate, rows[r] SUBSEP "stillframe")
        theirs = median(rate, rows[r] SUBSEP "etcd")
        ratio = ours && theirs ? sprintf("%.2fx", ours / theirs) : "-"
        printf "%-24s %s %s %6s\n", rows[r], cells(rows[r] SUBSEP "stillframe"), cells(rows[r] SUBSEP "etcd"), ratio
        y = 56 * r - 14
        longest = ours > theirs ? ours : theirs
        printf "<text x='12' y='%d'>%s</text>\n", y + 24, rows[r] > svg
        if (ours) bar(y, ours, longest, "#1f6feb", "Stillframe " ours (theirs ? " (" ratio ")" : ""))
        if (theirs) bar(y + 21, theirs, longest, "#8c959f", "etcd " theirs)
    }
    print "</svg>" > svg
}
