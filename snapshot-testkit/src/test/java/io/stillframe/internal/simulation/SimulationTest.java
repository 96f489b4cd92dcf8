package io.stillframe.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.history.History;
import io.stillframe.internal.rogue.Behaviour;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulationTest {
    @ParameterizedTest(name = "{1} seeds of {0} members")
    @CsvSource({"1, 20", "2, 20", "3, 20", "4, 300", "5, 30", "7, 100", "10, 5"})
    void thePromiseHoldsThroughStormsAndRogues(int members, int seeds) {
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
    void theCalmNoticesAStuckOperation() {
        SimulatedCluster world = new ScriptedCluster(4, Map.of(2, Behaviour.SILENT)).world;
        world.network.cut((from, to) -> from == 3);
        LivenessPhase calm = new LivenessPhase(world, new Clients(world, new History(4, world.scheduler::now)));
        assertEquals(
                "A write at member 0 is stuck in the calm.",
                assertThrows(SimulationFailure.class, calm::run).getMessage());
    }

    @Test
    void anEpochCostsTwoRoundsOrAllOfThem() {
        EpochCost fast = EpochCost.measure(7, Algorithm.LOG_F, false);
        assertEquals(List.of(2L, 2L * 7 * 6), List.of((long) fast.rounds(), fast.frames()));
        assertTrue(fast.bytes() > 7 * 6 * EpochCost.VALUE_BYTES);
        // Collect, the 4 log f + 3 rounds of the agreement, vote and second.
        assertEquals(1 + 7 + 2, EpochCost.measure(7, Algorithm.LOG_F, true).rounds());
    }
}
