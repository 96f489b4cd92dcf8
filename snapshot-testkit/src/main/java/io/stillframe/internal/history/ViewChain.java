package io.stillframe.internal.history;

import io.stillframe.internal.history.Violation.Found;
import io.stillframe.internal.history.Violation.Kind;
import java.util.Comparator;
import java.util.List;

/**
 * The operations that returned a view, in the order of their clocks.
 *
 * <p>The clocks only propose a linearization, so there is no need to search for one. This class checks the proposal
 * against real time; {@link WriteReplay} checks it against every version and value that a client saw.
 */
final class ViewChain {
    private final List<RecordedOperation> views;
    private final RealTimeIndex order;

    ViewChain(List<RecordedOperation> operations) {
        views = operations.stream()
                .filter(RecordedOperation::hasView)
                .sorted(Comparator.comparingLong(RecordedOperation::height).thenComparingLong(view -> view.called))
                .toList();
        order = new RealTimeIndex(views);
        for (int i = 1; i < views.size(); i++) {
            requireAtMost(views.get(i - 1), views.get(i));
        }
        for (int i = 0; i < views.size(); i++) {
            // Equal clocks are in the order of their calls, so whichever returned before this call is higher.
            if (firstToReturnFrom(i).returned < views.get(i).called) {
                throw new Found(
                        Kind.STALE_VIEW,
                        "A view is older than one that was returned before it was asked for.",
                        firstToReturnFrom(i),
                        views.get(i));
            }
        }
    }

    private static void requireAtMost(RecordedOperation lower, RecordedOperation higher) {
        for (int member = 0; member < lower.clock.length; member++) {
            if (lower.clock[member] > higher.clock[member]) {
                throw new Found(
                        Kind.INCOMPARABLE_VIEWS, "Each of two views has a write that the other lacks.", lower, higher);
            }
        }
    }

    List<RecordedOperation> views() {
        return views;
    }

    /** Whatever the view at this index includes had taken effect when this operation returned. */
    RecordedOperation firstToReturnFrom(int index) {
        return order.firstToReturnFrom(index);
    }

    /** The highest timestamp of a member in a view that was returned before a time. */
    long reachedBefore(long time, int member) {
        int index = order.lastReturnedBefore(time);
        return index < 0 ? 0 : views.get(index).clock[member];
    }

    /** The lowest timestamp of a member in a view that was asked for after a time. */
    long notPassedUntil(long time, int member) {
        int index = order.firstCalledAfter(time);
        return index == views.size() ? Long.MAX_VALUE : views.get(index).clock[member];
    }
}
