package io.stillframe.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.history.History;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.state.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulationTest {
    @ParameterizedTest(name = "{1} seeds of {0} members")
    @CsvSource({"1, 20", "2, 20", "3, 20", "4, 120", "5, 15", "7, 30", "10, 5"})
    void thePromiseHoldsThroughFaultsAndRogues(int members, int seeds) {
        List<SeedResult> outcomes = LongStream.range(0, seeds)
                .parallel()
                .mapToObj(seed -> Simulation.run(members, seed, null))
                .toList();
        outcomes.forEach(outcome -> assertTrue(outcome.failure() == null, outcome::report));
        assertTrue(
                outcomes.stream().mapToInt(SeedResult::operations).sum() > 10 * seeds, "few operations were answered");
        assertTrue(outcomes.stream().mapToInt(SeedResult::faults).sum() > 3 * seeds, "few faults were injected");
    }

    @Test
    void aSeedReplaysExactlyWithOrWithoutItsTrace() {
        for (long seed = 0; seed < 5; seed++) {
            List<String> first = new ArrayList<>();
            List<String> second = new ArrayList<>();
            assertEquals(Simulation.run(4, seed, null), Simulation.run(4, seed, first::add));
            Simulation.run(4, seed, second::add);
            assertEquals(first, second);
        }
    }

    @Test
    void theLivenessPhaseNoticesAStuckOperation() {
        SimulatedCluster simulated = new ScriptedCluster(4, Map.of(2, Behaviour.SILENT)).world;
        simulated.network.cut((from, to) -> from == 3);
        LivenessPhase liveness =
                new LivenessPhase(simulated, new Clients(simulated, new History(4, simulated.scheduler::now)));
        assertEquals(
                "A write at member 0 is stuck in the calm.",
                assertThrows(SimulationFailure.class, liveness::run).getMessage());
    }

    @Test
    void aLargeWriteTakesTimeForHashingAndForSyncing() {
        ScriptedCluster scripted = new ScriptedCluster(1);
        Clients clients = new Clients(scripted.world, new History(1, scripted.world.scheduler::now));
        CompletableFuture<Boolean> answer = new CompletableFuture<>();
        clients.put(scripted.host(0), LargeWriter.OBJECTS.subList(0, 10), 2000, answer::complete);
        long expected = 10 * (Costs.ofStateWork(Work.LEAF + 2000) + Costs.ofRecord(2000));
        long took = scripted.time(() -> assertTrue(scripted.await(answer)));
        assertTrue(took > expected && took < 1.5 * expected, took + " ns, not about " + expected);
    }

    @Test
    void theHeapWalkFindsAFullQuotaUnderItsOwner() {
        ScriptedCluster scripted = new ScriptedCluster(4);
        Clients clients = new Clients(scripted.world, new History(4, scripted.world.scheduler::now));
        new LargeWriter(scripted.world, clients, scripted.host(2)).fillQuota(10 * Scheduler.SECOND);
        long quota = SimulatedCluster.LIMITS.stateBytes();
        long[] bytes = HeapWalk.measure(scripted.host(0).member(), 0, 4).stream()
                .mapToLong(HeapWalk.Usage::total)
                .toArray();
        assertEquals(1, (double) bytes[2] / (double) quota, 0.1);
        assertEquals(0, bytes[0] + bytes[1] + bytes[3]);
    }

    @Test
    void anEpochCostsTwoRoundsOrAllOfThem() {
        EpochCost fast = EpochCost.measure(7, Algorithm.LOG_F, false);
        assertEquals(List.of(2L, 2L * 7 * 6), List.of((long) fast.rounds(), fast.frames()));
        assertTrue(fast.bytes() > 7 * 6 * EpochCost.VALUE_BYTES);
        // Collect, the 4 log f + 3 rounds of the agreement, vote and second.
        assertEquals(1 + 7 + 2, EpochCost.measure(7, Algorithm.LOG_F, true).rounds());
        // These take longer than δ after the writes are certified.
        assertEquals(1 + 15 + 2, EpochCost.measure(19, Algorithm.LOG_F, true).rounds());
    }
}
