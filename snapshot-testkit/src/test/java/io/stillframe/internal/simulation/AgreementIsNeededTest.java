package io.stillframe.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.Mutant;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.rogue.Behaviour;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Why the service runs the paper's agreement, and does not simply vote for the join of the proposals that it heard.
 *
 * <p>One rogue can make those joins differ only in its own stamp. They are then still a chain, so each member can second
 * the others. Two rogues can make them not comparable, and then no view is endorsed by a quorum, in epoch after epoch.
 */
class AgreementIsNeededTest {
    private static final int SEEDS = 3;

    private static Mutant joiningTheProposalsHeard() throws IOException {
        return new Mutant("epoch/Epoch.java")
                .replace(
                        1,
                        "agree( Agreements.plain(cluster.algorithm(), View.LATTICE, cluster.n(), cluster.f(), me,"
                                + " payload.view()), heard);",
                        """
                        payload = RoundPayload.of(endorser.vote(heard.stream()
                                .filter(proposal -> proposal != null)
                                .map(RoundPayload::view)
                                .reduce(payload.view(), View::join)));
                        round = voteRound;
                        """);
    }

    /** Runs a seed with f rogues that split and no other fault, and returns its failure or null. */
    static String failureBesideSplit(int n, String algorithm, long seed) {
        Map<Integer, Behaviour> rogues = new TreeMap<>();
        while (rogues.size() < (n - 1) / 3) {
            rogues.put((int) ((seed + 3L * rogues.size()) % n), Behaviour.SPLIT);
        }
        Scenario scenario = new Scenario(
                seed,
                n,
                rogues.size(),
                Algorithm.valueOf(algorithm),
                Settings.DEFAULT,
                Duration.ofMillis(5),
                rogues,
                List.of(),
                Duration.ofMillis(200),
                0);
        return Simulation.run(scenario, null).failure();
    }

    private static String failureBesideSplit(ClassLoader mutant, int n, long seed) throws Exception {
        Method run = mutant.loadClass(AgreementIsNeededTest.class.getName())
                .getDeclaredMethod("failureBesideSplit", int.class, String.class, long.class);
        run.setAccessible(true);
        return (String) run.invoke(null, n, Algorithm.LOG_F.name(), seed);
    }

    @Test
    void withoutItTwoRoguesStopTheClusterThoughOneCannot(@TempDir Path directory) throws Exception {
        joiningTheProposalsHeard().assertCaught(directory, mutant -> {
            for (long seed = 0; seed < SEEDS; seed++) {
                String failure = failureBesideSplit(mutant, 7, seed);
                assertTrue(failure != null && failure.contains("is stuck"), "seed " + seed + ": " + failure);
                assertNull(failureBesideSplit(mutant, 4, seed));
            }
        });
    }

    @ParameterizedTest
    @EnumSource
    void withItTheSameSeedsPass(Algorithm algorithm) {
        for (long seed = 0; seed < SEEDS; seed++) {
            assertNull(failureBesideSplit(7, algorithm.name(), seed));
        }
    }
}
