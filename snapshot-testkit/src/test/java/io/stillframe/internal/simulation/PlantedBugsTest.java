package io.stillframe.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertNull;

import io.stillframe.internal.Mutant;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The simulation is only worth its passing seeds if it fails on a broken core. */
class PlantedBugsTest {
    /** Each bug shows in a good share of all seeds, so this leaves a wide margin. */
    private static final int SEEDS = 400;

    enum Bug {
        ANSWERING_UNCERTIFIED("Certifier", "nonces[nonces.length - quorum]", "nonces[nonces.length - 1]"),
        ONE_ENDORSEMENT_SHORT("Certifier", "nonces[nonces.length - quorum]", "nonces[nonces.length - quorum + 1]"),
        IGNORING_THE_NONCE(
                "Member",
                "endorsed(peer, view, parcel.nonce())",
                "endorsed(peer, view, parcel.nonce() == 0 ? 0 : parts.certifier.nextNonce() - 1)"),
        AN_UNSYNCED_FLOOR("Outbox", "durable = endorser.floor().leq(journal.floor())", "durable = true"),
        SECONDING_WITHOUT_THE_COMPARABILITY_TEST("Endorser", "View.LATTICE.comparable(view, vote)", "true"),
        ENDORSING_AN_OFFER_BELOW_THE_FLOOR("Endorser", "!floor.leq(view)", "false"),
        AN_UNSYNCED_OFFER("Offers", "durable = entry.getValue().view().leq(parts.journal.floor())", "durable = true"),
        AN_UNVERIFIED_STAMP("Notary", "!stamp.verify(cluster)", "false");

        final String file;
        final String right;
        final String wrong;

        Bug(String type, String right, String wrong) {
            this.file = "epoch/" + type + ".java";
            this.right = right;
            this.wrong = wrong;
        }
    }

    @ParameterizedTest
    @EnumSource
    void theSimulationCatches(Bug bug, @TempDir Path directory) throws Exception {
        new Mutant(bug.file).replace(bug.right, bug.wrong).assertCaught(directory, mutant -> {
            Method run = mutant.loadClass(Simulation.class.getName())
                    .getMethod("run", int.class, long.class, Consumer.class);
            for (long seed = 0; seed < SEEDS; seed++) {
                Object outcome = run.invoke(null, 4, seed, null);
                Object failure = outcome.getClass().getMethod("failure").invoke(outcome);
                if (failure != null) {
                    System.out.println(bug + " is caught by seed " + seed + ": " + failure);
                    assertNull(Simulation.run(4, seed, null).failure(), "the seed fails without the bug too");
                    return;
                }
            }
            throw new AssertionError(bug + " survives " + SEEDS + " seeds");
        });
    }
}
