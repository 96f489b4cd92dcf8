package io.stillframe.internal.epoch;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.View;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Remembers how epochs went, for the status. */
final class EpochStats {
    private final Deque<Status.EpochSummary> recent = new ArrayDeque<>();
    private final Map<Status.Path, Long> epochs = new EnumMap<>(Status.Path.class);
    private final BitSet late = new BitSet();
    private long startedAt;
    private int roundsInEpoch;
    private long rounds;

    void epochStarted(long now) {
        startedAt = now;
        roundsInEpoch = 0;
        late.clear();
    }

    void roundClosed(BitSet missing) {
        roundsInEpoch++;
        rounds++;
        late.or(missing);
    }

    void epochEnded(long epoch, Status.Path path, boolean certified, View floor, long now) {
        epochs.merge(path, 1L, Long::sum);
        List<Integer> lateMembers =
                late.isEmpty() ? List.of() : late.stream().boxed().toList();
        recent.add(new Status.EpochSummary(
                epoch, path, roundsInEpoch, Duration.ofNanos(now - startedAt), certified, lateMembers, floor.clock()));
        if (recent.size() > Bounds.RECENT_EPOCHS) {
            recent.remove();
        }
    }

    List<Status.EpochSummary> recent() {
        return List.copyOf(recent);
    }

    long epochs(Status.Path path) {
        return epochs.getOrDefault(path, 0L);
    }

    long rounds() {
        return rounds;
    }
}
