package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.StillframeException;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Selection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes that wait for the proofs of earlier writes to their names must harm no others, and keep their deadlines. */
class HeldWritesTest {
    private static final long DEADLINE = Settings.DEFAULT.deadline().toNanos();
    private static final Set<String> OK = Set.of("ok");

    private ScriptedCluster scripted = new ScriptedCluster(4);

    /** The outcomes and the longest wait of some operations. */
    private final class Tally {
        final Set<String> outcomes = new TreeSet<>();
        long longest;
        int open;

        void add(CompletableFuture<?> answer) {
            long began = scripted.world.scheduler.now();
            open++;
            var unused = answer.whenComplete((done, failure) -> {
                open--;
                longest = Math.max(longest, scripted.world.scheduler.now() - began);
                outcomes.add(failure instanceof StillframeException e ? e.reason() + " " + e.outcome() : "ok");
            });
        }

        void assertEnded(Set<String> expected, long within) {
            assertEquals(0, open);
            assertEquals(expected, outcomes);
            assertTrue(longest < within, longest / MILLISECOND + " ms");
        }
    }

    @Test
    void tooManyProvedWritesOfOneNameAreShedAndLeaveRoomForPlainOnes() {
        Tally proved = new Tally();
        Tally sameName = new Tally();
        Tally others = new Tally();
        eachMillisecond(2500, time -> {
            proved.add(write(0, true, "x"));
            proved.add(write(0, true, "x"));
            if (time % 20 == 7) {
                sameName.add(write(0, false, "x"));
                others.add(write(0, false, "y"));
                others.add(scripted.host(0).scan());
            }
        });
        scripted.pass(DEADLINE);

        proved.assertEnded(Set.of("ok", "OVERLOADED NOT_APPLIED"), SECOND);
        sameName.assertEnded(OK, SECOND);
        others.assertEnded(OK, 50 * MILLISECOND);
    }

    @Test
    void heldBatchesTakeNoRoomInABatch() {
        // Deletes of absent names, which cost the simulated disk nothing.
        List<Change> changes = IntStream.range(0, 500)
                .mapToObj(i -> new Change("b" + i, null, Change.ANY_VERSION))
                .toList();
        Tally other = new Tally();
        for (int i = 0; i < 40; i++) {
            var unused = scripted.host(0).write(changes, ProofRequest.ofWrite("n", changes, 0));
        }
        other.add(write(0, false, "y"));
        scripted.pass(SECOND);

        other.assertEnded(OK, 20 * MILLISECOND);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPrefixAndTheNamesUnderItTakeTurns(boolean provedPrefix) {
        makeDistantBesideWriters(3);
        Tally plain = new Tally();
        eachMillisecond(3000, time -> {
            if (time % 20 == 0) {
                var unused = provedPrefix ? deletePrefix(3, true) : write(3, true, "a" + time);
            } else if (time == 510) {
                plain.add(provedPrefix ? write(3, false, "a1") : deletePrefix(3, false));
            }
        });

        plain.assertEnded(OK, DEADLINE);
    }

    @Test
    void aWriteThatOthersHavePassedKeepsItsOwnDeadline() {
        for (int offset = 0; offset < 4; offset++) {
            scripted = new ScriptedCluster(4);
            makeDistantBesideWriters(3);
            Tally held = new Tally();
            for (int i = 0; i < 60; i++) {
                held.add(write(3, true, "x"));
            }
            eachMillisecond(600 + 37 * offset, time -> {
                if (time % 20 == 0) {
                    var unused = write(3, false, "y");
                }
            });
            scripted.world.network.cut((from, to) -> true);
            scripted.pass(2 * DEADLINE);

            assertEquals(0, held.open);
            assertTrue(held.longest >= DEADLINE && held.longest < DEADLINE + 100 * MILLISECOND, held.longest + " ns");
        }
    }

    @Test
    void aHotNameLeavesRoomForTwoProvedWritesOfAnother() {
        Tally others = new Tally();
        eachMillisecond(500, time -> {
            var unused = write(0, true, "x");
            if (time % 50 == 49) {
                others.add(write(0, true, "y"));
                others.add(write(0, true, "y"));
            }
        });
        scripted.pass(SECOND);

        others.assertEnded(OK, 100 * MILLISECOND);
    }

    @Test
    void aBurstOfProvedWritesDoesNotUseUpTheDeadlineOfAPlainOne() {
        makeDistantBesideWriters(3);
        scripted.pass(500 * MILLISECOND);
        for (int i = 0; i < 65; i++) {
            var unused = write(3, true, "x");
        }
        scripted.pass(20 * MILLISECOND);

        assertTrue(scripted.time(() -> scripted.await(write(3, false, "x"))) < 3 * SECOND);
    }

    private CompletableFuture<Written> write(int member, boolean proved, String name) {
        List<Change> changes = List.of(new Change(name, new byte[] {'1'}, Change.ANY_VERSION));
        return scripted.host(member).write(changes, proved ? ProofRequest.ofWrite("n", changes, member) : null);
    }

    private CompletableFuture<Written> deletePrefix(int member, boolean proved) {
        return scripted.host(member)
                .deletePrefix("a", proved ? new ProofRequest("n", new Selection.Prefixed("a"), member) : null);
    }

    /** Its proofs then take long enough to overlap. */
    private void makeDistantBesideWriters(int member) {
        scripted.world.network.impair(
                (from, to, usual, arrive) -> arrive.accept(from == member || to == member ? 40 * MILLISECOND : usual));
        scripted.keepWriting(0);
        scripted.keepWriting(1);
    }

    private void eachMillisecond(int count, IntConsumer action) {
        for (int time = 0; time < count; time++) {
            action.accept(time);
            scripted.pass(MILLISECOND);
        }
    }
}
