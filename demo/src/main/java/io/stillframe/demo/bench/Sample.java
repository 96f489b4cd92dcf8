package io.stillframe.demo.bench;

import org.HdrHistogram.Histogram;

/**
 * The requests that ended in one stretch of time.
 *
 * @param micros the latencies of those that succeeded
 * @param errors how many were refused or lost
 */
record Sample(Histogram micros, long errors, double seconds) {
    static Sample empty() {
        return new Sample(new Histogram(3), 0, 0);
    }

    Sample plus(Sample later) {
        Histogram both = new Histogram(3);
        both.add(micros);
        both.add(later.micros);
        return new Sample(both, errors + later.errors, seconds + later.seconds);
    }

    long perSecond() {
        return Math.round(micros.getTotalCount() / seconds);
    }

    double millisAt(double percentile) {
        return micros.getValueAtPercentile(percentile) / 1000.0;
    }
}
