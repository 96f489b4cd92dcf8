package io.stillframe.internal.simulation;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.View;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/**
 * What one epoch sends when nothing fails and every member has a new value of {@value #VALUE_BYTES} bytes. All have
 * written before, so that each has a stamp of full size.
 *
 * @param frames the frames of its rounds, from all members
 * @param bytes their size, with headers and authenticators
 */
public record EpochCost(int rounds, long frames, long bytes) {
    public static final int VALUE_BYTES = 100;

    /** Runs such an epoch, on the fast path or with full rounds, and counts. */
    public static EpochCost measure(int n, Algorithm algorithm, boolean fullRounds) {
        Settings settings = new Settings(Settings.DEFAULT.delta(), Settings.DEFAULT.deadline(), fullRounds);
        SimulatedCluster simulated = new SimulatedCluster(Scenario.faultFree(n, algorithm, settings), null);
        // A member signs nothing until it has seen one view certified.
        List<CompletableFuture<View>> scans =
                simulated.hosts.stream().map(Host::scan).toList();
        simulated.scheduler.runFor(Bounds.PING * 3 / 2);
        scans.forEach(scan -> Objects.requireNonNull(scan.getNow(null), "a scan is stuck"));

        // After these, the members know that their offers would conflict.
        writeAtAll(simulated);
        Map<Position, EpochCost> costs = new HashMap<>();
        simulated.network.tap((from, to, frame) -> {
            Position position = FrameDecoder.roundOf(FrameDecoder.read(frame, n));
            if (position != null) {
                costs.merge(position, new EpochCost(1, 1, frame.length), EpochCost::sameRound);
            }
        });
        writeAtAll(simulated);
        if (costs.keySet().stream().map(Position::epoch).distinct().count() > 1) {
            throw new SimulationFailure("The writes took more than one epoch.");
        }
        return new EpochCost(
                costs.size(),
                costs.values().stream().mapToLong(EpochCost::frames).sum(),
                costs.values().stream().mapToLong(EpochCost::bytes).sum());
    }

    private static void writeAtAll(SimulatedCluster simulated) {
        byte[] value = "1".repeat(VALUE_BYTES).getBytes(StandardCharsets.US_ASCII);
        for (Host host : simulated.hosts) {
            // Equally fast disks, so that no member's write is left for a second epoch.
            host.disk.syncsWithin(Scheduler.MICROSECOND);
        }
        List<CompletableFuture<Written>> writes = simulated.hosts.stream()
                .map(host -> host.write(List.of(new Change("x", value, Change.ANY_VERSION))))
                .toList();
        if (!simulated.scheduler.runUntil(
                () -> writes.stream().allMatch(CompletableFuture::isDone), Scheduler.SECOND)) {
            throw new SimulationFailure("A write is stuck.");
        }
        // Full rounds go on after the proposals have certified the writes.
        long[] lastFrameAt = {simulated.scheduler.now()};
        simulated.network.tap((from, to, frame) -> lastFrameAt[0] = simulated.scheduler.now());
        long delta = Settings.DEFAULT.delta().toNanos();
        if (!simulated.scheduler.runUntil(
                () -> simulated.scheduler.now() - lastFrameAt[0] > delta, 10 * Scheduler.SECOND)) {
            throw new SimulationFailure("The epoch does not end.");
        }
    }

    private EpochCost sameRound(EpochCost other) {
        return new EpochCost(1, frames + other.frames, bytes + other.bytes);
    }
}
