package io.stillframe.demo.bench;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** One line of results. The table's headings are also the keys of the JSON. */
final class ResultRow {
    final Map<String, Object> cells = new LinkedHashMap<>();

    ResultRow put(String heading, Object value) {
        cells.put(heading, value);
        return this;
    }

    /** A measured figure, to two decimal places. A division by zero is shown as 0. */
    ResultRow figure(String heading, double value) {
        return put(
                heading, BigDecimal.valueOf(Double.isFinite(value) ? value : 0).setScale(2, RoundingMode.HALF_UP));
    }

    ResultRow seconds(String heading, Duration time) {
        return figure(heading, time.toMillis() / 1000.0);
    }

    ResultRow of(Workload workload) {
        return put("workload", workload.kind().toString()).put("connections", workload.connections());
    }

    ResultRow of(LatencySample sample) {
        return put("perSecond", sample.perSecond())
                .figure("p50Ms", sample.millisAt(50))
                .figure("p99Ms", sample.millisAt(99))
                .figure("p999Ms", sample.millisAt(99.9))
                .figure("maxMs", sample.longestMillis())
                .put("errors", sample.errors());
    }
}
