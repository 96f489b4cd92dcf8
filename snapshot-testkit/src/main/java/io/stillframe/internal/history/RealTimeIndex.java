package io.stillframe.internal.history;

import java.util.List;
import java.util.function.IntPredicate;

/** Relates a proposed order of operations to real time, in logarithmic time for each question. */
final class RealTimeIndex {
    private final RecordedOperation[] firstToReturnFrom;
    private final long[] lastCallUpTo;

    RealTimeIndex(List<? extends RecordedOperation> operations) {
        int size = operations.size();
        firstToReturnFrom = operations.toArray(new RecordedOperation[0]);
        for (int i = size - 2; i >= 0; i--) {
            if (firstToReturnFrom[i + 1].returned < firstToReturnFrom[i].returned) {
                firstToReturnFrom[i] = firstToReturnFrom[i + 1];
            }
        }
        lastCallUpTo = operations.stream().mapToLong(each -> each.called).toArray();
        for (int i = 1; i < size; i++) {
            lastCallUpTo[i] = Math.max(lastCallUpTo[i], lastCallUpTo[i - 1]);
        }
    }

    RecordedOperation firstToReturnFrom(int index) {
        return firstToReturnFrom[index];
    }

    /** The highest index of an operation that returned before a time, or -1. */
    int lastReturnedBefore(long time) {
        return first(firstToReturnFrom.length, i -> firstToReturnFrom[i].returned >= time) - 1;
    }

    /** The lowest index of an operation that was called after a time, or their number. */
    int firstCalledAfter(long time) {
        return first(lastCallUpTo.length, i -> lastCallUpTo[i] > time);
    }

    /** The lowest index from which a test holds, or {@code size}. */
    static int first(int size, IntPredicate holds) {
        int low = 0;
        int high = size;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (holds.test(middle)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
