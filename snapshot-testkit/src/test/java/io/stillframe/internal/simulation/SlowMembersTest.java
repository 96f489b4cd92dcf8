package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.state.Stamped;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Members that have a fifth of a core. */
class SlowMembersTest {
    private static final int CORRECT = 5;

    private final List<Throwable> failures = new ArrayList<>();
    private int batches;

    @ParameterizedTest
    @EnumSource(names = {"BLOAT", "CHURN"})
    void aThirdOfTheThroughputRemainsBesideTwoLiars(Behaviour behaviour) {
        int silent = 10 * busyBeside(Behaviour.SILENT).writesIn(SECOND);
        int beside = busyBeside(behaviour).writesIn(10 * SECOND);
        assertTrue(3 * beside >= silent, beside + " writes, against " + silent + " beside silent members");
    }

    @Test
    void theLargestBatchesStillMeetTheDeadline() {
        ScriptedCluster scripted = new ScriptedCluster(7, Map.of(5, Behaviour.SILENT, 6, Behaviour.SILENT));
        scripted.world.hosts.forEach(host -> host.setSlowness(5));
        scripted.keepWriting(4);
        IntStream.range(0, 4).forEach(member -> keepWritingBatches(scripted, member, 39, 410));
        scripted.pass(25 * SECOND);
        assertTrue(batches > 20, batches + " batches");
        assertEquals(List.of(), failures);
    }

    @Test
    void oneSlowMemberKeepsUpWithFastOnesThatWriteBatches() {
        ScriptedCluster scripted = new ScriptedCluster(4);
        scripted.host(3).setSlowness(5);
        IntStream.range(0, 2).forEach(member -> keepWritingBatches(scripted, member, 8, 2040));
        while (scripted.world.scheduler.now() < 10 * SECOND) {
            long took = scripted.time(() -> scripted.write(3, "x", "1"));
            assertTrue(took < SECOND, "a write took " + took / MILLISECOND + " ms");
        }
        assertTrue(batches > 15, batches + " batches");
    }

    @Test
    void emptyChangesThatOthersAreReadyForBuyALiarNoMoreWork() {
        ScriptedCluster scripted = new ScriptedCluster(4, Map.of(3, Behaviour.SILENT));
        scripted.world.hosts.forEach(host -> host.setSlowness(5));
        IntStream.range(0, 3).forEach(scripted::keepWriting);
        int silent = 8 * scripted.writesIn(SECOND);
        ScriptedLiar liar = new ScriptedLiar(scripted, 3);
        liar.serve(0, 1, 2);
        Stamped large = null;
        int beside = 0;
        for (int step = 0; step < 8 * SECOND / (2 * DELTA); step++) {
            Stamped saved = scripted.host(step % 3).disk.synced().view().get(3);
            long base = saved.timestamp() / 1000 * 1000;
            if (large == null || saved.timestamp() >= large.timestamp()) {
                large = liar.sign(base + 1000, 4 * SimulatedCluster.BUDGETS.window());
            }
            Stamped empty = liar.sign(base + step + 1, saved.state());
            liar.name(empty, RoundMessage.OFFER, step % 3);
            Announcement both = new Announcement(3, Map.of(large.stamp(), Stage.READY, empty.stamp(), Stage.READY));
            IntStream.range(0, 3).forEach(member -> liar.send(member, both));
            beside += scripted.writesIn(2 * DELTA);
        }

        assertTrue(large.timestamp() > 1000, "no large state was admitted");
        assertTrue(3 * beside >= silent, beside + " writes, against " + silent + " beside a silent member");
    }

    private void keepWritingBatches(ScriptedCluster scripted, int member, int entries, int valueBytes) {
        byte[] value = "1".repeat(valueBytes).getBytes(StandardCharsets.UTF_8);
        List<Change> batch = IntStream.range(0, entries)
                .mapToObj(i -> new Change("b" + i, value, Change.ANY_VERSION))
                .toList();
        var unused = scripted.host(member).write(batch).whenComplete((written, failure) -> {
            batches++;
            if (failure != null) {
                failures.add(failure);
            }
            scripted.world.scheduler.schedule(
                    MILLISECOND, () -> keepWritingBatches(scripted, member, entries, valueBytes));
        });
    }

    private static ScriptedCluster busyBeside(Behaviour behaviour) {
        ScriptedCluster scripted = new ScriptedCluster(7, Map.of(5, behaviour, 6, behaviour));
        scripted.world.hosts.forEach(host -> host.setSlowness(5));
        IntStream.range(0, CORRECT).forEach(scripted::keepWriting);
        return scripted;
    }
}
