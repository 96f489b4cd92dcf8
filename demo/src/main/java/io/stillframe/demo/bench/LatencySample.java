package io.stillframe.demo.bench;

import org.HdrHistogram.Histogram;

/**
 * The requests that ended in one interval.
 *
 * @param micros the latencies of those that succeeded
 * @param errors how many were refused or lost
 * @param longestMicros the longest wait, also for a refusal or for an answer that has not arrived yet
 */
record LatencySample(Histogram micros, long errors, long longestMicros, double seconds) {
    static LatencySample empty() {
        return new LatencySample(new Histogram(3), 0, 0, 0);
    }

    LatencySample plus(LatencySample later) {
        Histogram both = new Histogram(3);
        both.add(micros);
        both.add(later.micros);
        return new LatencySample(
                both, errors + later.errors, Math.max(longestMicros, later.longestMicros), seconds + later.seconds);
    }

    long perSecond() {
        return Math.round(rate());
    }

    double rate() {
        return micros.getTotalCount() / seconds;
    }

    double longestMillis() {
        return Math.max(longestMicros / 1000.0, millisAt(100)); // The histogram rounds up.
    }

    double millisAt(double percentile) {
        return micros.getValueAtPercentile(percentile) / 1000.0;
    }
}
