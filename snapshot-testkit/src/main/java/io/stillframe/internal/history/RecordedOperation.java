package io.stillframe.internal.history;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** A call by a client through one member. There are millions, so they hold little and share their arrays. */
abstract sealed class RecordedOperation permits Write, Scan {
    static final long NEVER = Long.MAX_VALUE;
    private static final long[] NO_CLOCK = {};

    final History history;
    final int member;
    final long called;
    long returned = NEVER;
    long[] clock = NO_CLOCK;

    RecordedOperation(History history, int member) {
        this.history = history;
        this.member = Objects.checkIndex(member, history.members());
        this.called = history.now();
    }

    /** Whether it returned a clock. */
    final boolean hasView() {
        return clock.length > 0;
    }

    /** Grows along any chain of clocks. */
    final long height() {
        long sum = 0;
        for (long timestamp : clock) {
            sum += timestamp;
        }
        return sum;
    }

    final void returnWith(List<Long> timestamps) {
        if (timestamps.size() != history.members()) {
            throw new IllegalArgumentException("the clock " + timestamps + " is not of " + history.members());
        }
        clock = history.share(timestamps.stream().mapToLong(Long::longValue).toArray());
        returned = history.now();
    }

    /** Who was asked, when, and the clock if there was one. */
    final String describeCall() {
        return "at member " + member + ", called at " + seconds(called)
                + (returned == NEVER ? "" : ", returned at " + seconds(returned))
                + (hasView() ? " with clock " + Arrays.toString(clock) : "");
    }

    private static String seconds(long nanos) {
        return String.format(Locale.ROOT, "%.6f s", nanos / 1e9);
    }
}
