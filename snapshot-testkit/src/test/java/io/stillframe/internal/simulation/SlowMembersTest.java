package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.rogue.Behaviour;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Members that have a fifth of a core, beside two liars of seven whose work takes no time. */
class SlowMembersTest {
    private static final int CORRECT = 5;

    @ParameterizedTest
    @EnumSource(names = {"BLOAT", "CHURN"})
    void aThirdOfTheThroughputRemains(Behaviour behaviour) {
        int silent = 10 * busyBeside(Behaviour.SILENT).writesIn(SECOND);
        int beside = busyBeside(behaviour).writesIn(10 * SECOND);
        assertTrue(3 * beside >= silent, beside + " writes, against " + silent + " beside silent members");
    }

    private static ScriptedCluster busyBeside(Behaviour behaviour) {
        ScriptedCluster scripted = new ScriptedCluster(7, Map.of(5, behaviour, 6, behaviour));
        scripted.world.hosts.forEach(host -> host.setSlowness(5));
        IntStream.range(0, CORRECT).forEach(scripted::keepWriting);
        return scripted;
    }
}
