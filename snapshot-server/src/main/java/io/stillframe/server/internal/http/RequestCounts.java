package io.stillframe.server.internal.http;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The latencies and failures of one kind of request. Only the loop counts, so a request pays for no atomic operation. */
final class RequestCounts {
    /** The upper bound of each bucket but the last. */
    private static final long[] BOUND_MICROS = {
        250, 500, 1000, 2500, 5000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000, 5_000_000
    };

    private static final long MINUTE = Duration.ofMinutes(1).toNanos();

    /**
     * The counts at one moment, with times in seconds.
     *
     * @param buckets the successes in each bucket alone, by its upper bound
     * @param longest the slowest success of the last two to three minutes
     * @param failures by status
     */
    record Counted(SortedMap<Double, Long> buckets, double sum, double longest, Map<Integer, Long> failures) {}

    private final long[] buckets = new long[BOUND_MICROS.length + 1];
    private final Map<Integer, Long> failures = new HashMap<>();
    /** In this minute, and in each of the two before. */
    private final long[] longest = new long[3];

    private long minuteBegan;
    private double sumNanos;

    RequestCounts(long now) {
        minuteBegan = now;
    }

    void record(int status, long nanos) {
        if (status != 200) {
            failures.merge(status, 1L, Long::sum);
            return;
        }

        int bucket = 0;
        while (bucket < BOUND_MICROS.length && nanos > 1000 * BOUND_MICROS[bucket]) {
            bucket++;
        }
        buckets[bucket]++;
        sumNanos += (double) nanos;
        longest[0] = Math.max(longest[0], nanos);
    }

    /** Lets the slowest success age. It is called far more often than once a minute. */
    void age(long now) {
        if (now - minuteBegan >= MINUTE) {
            minuteBegan = now;
            System.arraycopy(longest, 0, longest, 1, longest.length - 1);
            longest[0] = 0;
        }
    }

    Counted read() {
        SortedMap<Double, Long> byBound = new TreeMap<>();
        for (int i = 0; i < buckets.length; i++) {
            byBound.put(i < BOUND_MICROS.length ? BOUND_MICROS[i] / 1e6 : Double.POSITIVE_INFINITY, buckets[i]);
        }
        return new Counted(byBound, sumNanos / 1e9, Arrays.stream(longest).max().orElse(0) / 1e9, Map.copyOf(failures));
    }
}
