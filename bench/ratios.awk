# After medians.awk: prints an SVG chart with one bar for each row's ratio. `trip` is the distant rows' round trip.
function text(x, y, style, words) { body = body sprintf("<text x='%.1f' y='%d'%s>%s</text>\n", x, y, style, words) }

function figure_of(row, name) {
    if (!runs[row, name]) return "–"
    return is_distant(row) ? sprintf("%.0f ms", median(row, name, "mean_ms")) : commas(median(row, name, "per_s"))
}

function heading(row) {
    y += 34
    text(12, y, " font-weight='bold'",
        is_distant(row) ? "Mean latency, with a round trip of " trip " ms" : "Requests a second")
    text(LEFT - 80, y, RIGHT_GREY, "Stillframe")
    text(LEFT - 14, y, RIGHT_GREY, "etcd")
    text(LEFT, y, " fill='#57606a'", "times as fast as etcd; the line is 1")
}

function bar(row,    width) {
    y += 24
    text(12, y, "", title[row])
    text(LEFT - 80, y, RIGHT_GREY, figure_of(row, "stillframe"))
    text(LEFT - 14, y, RIGHT_GREY, figure_of(row, "etcd"))
    if (!ratio(row)) return
    width = scale * ratio(row)
    body = body sprintf("<rect x='%d' y='%d' width='%.1f' height='18' fill='%s'/>\n", LEFT, y - 14, width,
        ratio(row) < 1 ? "#bc4c00" : "#1f6feb")
    body = body sprintf("<path d='M%.1f %dv24' stroke='#24292f'/>\n", LEFT + scale, y - 17)
    text(LEFT + 6 + (width > scale ? width : scale), y, "", sprintf("%.2f", ratio(row)))
}

END {
    LEFT = 490
    RIGHT_GREY = " text-anchor='end' fill='#57606a'"
    longest = 1
    for (r = 1; r <= count; r++) if (ratio(rows[r]) > longest) longest = ratio(rows[r])
    scale = 300 / longest
    y = -10
    for (r = 1; r <= count; r++) {
        if (r == 1 || is_distant(rows[r]) != is_distant(rows[r - 1])) heading(rows[r])
        bar(rows[r])
    }
    printf "<svg xmlns='http://www.w3.org/2000/svg' width='850' height='%d' font-family='sans-serif' font-size='13'>\n",
        y + 18
    printf "<rect width='100%%' height='100%%' fill='white'/>\n%s</svg>\n", body
}
