package io.stillframe.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.Mutant;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TornWritesTest {
    private static LongStream seedsWith(Fault fault) {
        return LongStream.range(0, 100_000)
                .filter(seed -> {
                    Scenario scenario = Scenario.of(4, seed);
                    return scenario.faults().contains(fault)
                            && scenario.largeWriters() == 0
                            && scenario.rogues().isEmpty();
                })
                .limit(200);
    }

    @Test
    void everyMemberStartsAfterAPowerCutInTheMiddleOfAWrite() {
        ScriptedCluster scripted = new ScriptedCluster(4);
        scripted.write(0, "x", "1");
        scripted.host(0).disk.duringNextWrite(() -> scripted.world.hosts.forEach(Host::losePower));
        var unused = scripted.startWrite(0, "y", "2");
        scripted.pass(Scheduler.SECOND);
        assertFalse(scripted.host(0).running());
        scripted.world.hosts.forEach(Host::start);
        assertEquals("1", scripted.read(2, "x", 0));
    }

    @Test
    void aLogThatIsCutBeforeItsMarkIsRefused() {
        ScriptedCluster scripted = new ScriptedCluster(4);
        scripted.write(0, "x", "1");
        assertTrue(scripted.host(0).cutLog());
        assertTrue(scripted.host(0).disk.refuses());
    }

    @Test
    void theSimulationCatchesAStoreThatIgnoresItsMark(@TempDir Path scratch) throws Exception {
        new Mutant("storage/LogMark.java")
                .replace(1, "readable < sequence", "false")
                .assertCaught(scratch, mutant -> {
                    Method run = mutant.loadClass(Simulation.class.getName())
                            .getMethod("run", int.class, long.class, Consumer.class);
                    for (long seed : seedsWith(Fault.LOST_DISK).toArray()) {
                        Object outcome = run.invoke(null, 4, seed, null);
                        Object failure = outcome.getClass().getMethod("failure").invoke(outcome);
                        if (failure != null) {
                            List<String> trace = new ArrayList<>();
                            assertNull(
                                    Simulation.run(4, seed, trace::add).failure(), "the seed fails with the mark too");
                            assertTrue(
                                    trace.stream().anyMatch(line -> line.contains("loses the end of its log")),
                                    failure.toString());
                            return;
                        }
                    }
                    throw new AssertionError("ignoring the mark survives");
                });
    }
}
