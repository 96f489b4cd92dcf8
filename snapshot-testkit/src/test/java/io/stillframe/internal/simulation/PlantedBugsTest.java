package io.stillframe.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.Mutant;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.simulation.Scenario.FirstPhase;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Collections;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The simulation is only worth its passing seeds if it fails on a broken core. */
class PlantedBugsTest {
    /** Each bug shows in a good share of all seeds, so this leaves a wide margin. */
    private static final int SEEDS = 400;

    /** Enough to find several of even the rarest kind. */
    private static final int SEEDS_DRAWN = 100_000;

    private static final String OVER_THE_SHARE = "The rogues take more than their share";
    private static final String FALSE_PROOF =
            "A view is older than one that was returned before|Each of two views has a write";
    private static final String NOT_ON_DISK = "Member \\d endorsed .* on disk";
    private static final String NO_CHAIN = "Member \\d endorsed two views that conflict";
    private static final String BAD_CERTIFICATE = "which is on \\d disks|certified (two )?views (that )?conflict";
    private static final String STOPPED_AT_THE_GATE = "an endorsement of .* conflicts with";

    private interface Planting {
        Mutant plant() throws IOException;
    }

    @SuppressWarnings("ImmutableEnumChecker") // The lambdas have no state.
    enum Bug {
        ANSWERING_UNCERTIFIED(
                BAD_CERTIFICATE,
                () -> new Mutant("safety/Certifier.java")
                        .replace(1, "nonces[nonces.length - quorum]", "nonces[nonces.length - 1]")),
        ONE_ENDORSEMENT_SHORT(
                BAD_CERTIFICATE,
                () -> new Mutant("safety/Certifier.java")
                        .replace(1, "nonces[nonces.length - quorum]", "nonces[nonces.length - quorum + 1]")),
        IGNORING_THE_NONCE(
                "A view is older than one that was returned before",
                scenario -> isQuick(scenario)
                        && scenario.settings().fullRounds()
                        && scenario.faults().contains(Fault.REPLAY)
                        && scenario.faults().size() <= 4,
                () -> new Mutant("epoch/PacketRouter.java")
                        .replace(
                                1,
                                "count(peer, view, message.nonce())",
                                "count(peer, view, message.nonce() == 0 ? 0 : certifier.nextNonce() - 1)")),
        AN_UNSYNCED_ENDORSEMENT(
                NOT_ON_DISK,
                () -> new Mutant("safety/EndorsementGate.java").replace(2, "!view.leq(disk.saved())", "false")),
        AN_OFFER_THAT_PASSES_THE_GATE_BY(
                NOT_ON_DISK,
                () -> new Mutant("epoch/Offers.java")
                        .replace(
                                1,
                                "List.of(offer.view())) == EndorsementGate.Result.RELEASED",
                                "List.of(offer.view())) != null")),
        SECONDING_ANY_VOTE(STOPPED_AT_THE_GATE, Bug::secondingAnyVote),
        SECONDING_ANY_VOTE_WITH_NO_CHECK_AT_THE_GATE(NO_CHAIN, () -> withoutTheChainCheck(secondingAnyVote())),
        ENDORSING_ANY_OFFER(STOPPED_AT_THE_GATE, Bug::endorsingAnyOffer),
        ENDORSING_ANY_OFFER_WITH_NO_CHECK_AT_THE_GATE(NO_CHAIN, () -> withoutTheChainCheck(endorsingAnyOffer())),
        SIGNING_ANY_VIEW_BELOW_THE_FLOOR(
                FALSE_PROOF, Bug::deceives, () -> alsoSigning("offer.view().leq(endorser.floor())")),
        SIGNING_AN_OLD_ENDORSEMENT_UNDER_A_NEW_CHALLENGE(
                FALSE_PROOF,
                Bug::deceives,
                () -> alsoSigning("endorser.ever.contains(offer.view())")
                        .in("safety/Endorser.java")
                        .replace(
                                1,
                                "private View floor;",
                                "private View floor; public final List<View> ever = new ArrayList<>();")
                        .replace(1, "endorsed.add(view);", "endorsed.add(view); ever.add(view);")),
        AN_UNVERIFIED_STAMP(
                "stopped itself: the cluster knows a later stamp|stamp is not signed by it|before its disk had it",
                () -> new Mutant("safety/StampVerifier.java").replace(1, "!stamp.verify(cluster)", "false")),
        NEVER_ENFORCING_A_SHARE(
                OVER_THE_SHARE,
                beginsWith(FirstPhase.LOAD, Behaviour.CHURN),
                () -> new Mutant("shares/Shares.java").replace(1, "now - busy.apartFrom(member) < busyFor", "false")),
        ADMITTING_EVERY_STATE_DIRECTLY(
                OVER_THE_SHARE,
                beginsWith(FirstPhase.LOAD, Behaviour.HOARD),
                () -> new Mutant("staging/AdmissionRules.java")
                        .replace(1, "candidate.vouched || isDirect(candidate, now)", "true")),
        NEVER_PAUSING_A_LINK(
                OVER_THE_SHARE,
                beginsWith(FirstPhase.LOAD, Behaviour.FLOOD),
                () -> new Mutant("epoch/Links.java").replace(1, "effects.pause(link, debt + Bounds.LINK_PAUSE);", ""));

        final Pattern symptom;
        final Planting planting;

        /** The seeds that are worth trying. */
        final Predicate<Scenario> suitable;

        Bug(String symptom, Planting planting) {
            this(symptom, Bug::isQuick, planting);
        }

        Bug(String symptom, Predicate<Scenario> suitable, Planting planting) {
            this.suitable = suitable;
            this.symptom = Pattern.compile(symptom);
            this.planting = planting;
        }

        /** Large states and unpaced rogues take time, and do not help to find a bug in safety. */
        private static boolean isQuick(Scenario scenario) {
            return scenario.largeWriters() == 0
                    && Collections.disjoint(scenario.rogues().values(), Scenario.UNPACED);
        }

        /** Without offers of their own, the correct members do not meet the bug, and only a verifying client can show it. */
        private static boolean deceives(Scenario scenario) {
            return isQuick(scenario)
                    && scenario.rogues().containsValue(Behaviour.DECEIVE)
                    && scenario.settings().fullRounds();
        }

        private static Mutant alsoSigning(String condition) throws IOException {
            return withoutTheChainCheck(new Mutant("epoch/Offers.java")
                    .replace(
                            1,
                            "endorser.endorseOffer(offer.view())",
                            "(endorser.endorseOffer(offer.view()) || (offer.challenge() != null && offer.view().hasStates() && "
                                    + condition + "))"));
        }

        private static Predicate<Scenario> beginsWith(FirstPhase phase, Behaviour rogue) {
            return scenario ->
                    scenario.firstPhase() == phase && scenario.rogues().containsValue(rogue);
        }

        private static Mutant secondingAnyVote() throws IOException {
            return new Mutant("safety/Endorser.java").replace(1, "View.LATTICE.comparable(view, vote)", "true");
        }

        private static Mutant endorsingAnyOffer() throws IOException {
            return new Mutant("safety/Endorser.java").replace(1, "!floor.leq(view)", "false");
        }

        private static Mutant withoutTheChainCheck(Mutant mutant) throws IOException {
            return mutant.in("safety/EndorsementGate.java").replace(1, "extendChain(view.stamps())", "{}");
        }
    }

    @ParameterizedTest
    @EnumSource
    void theSimulationCatches(Bug bug, @TempDir Path directory) throws Exception {
        bug.planting.plant().assertCaught(directory, mutant -> {
            Method run = mutant.loadClass(Simulation.class.getName())
                    .getMethod("run", int.class, long.class, Consumer.class);
            long[] seeds = LongStream.range(0, SEEDS_DRAWN)
                    .filter(seed -> bug.suitable.test(Scenario.of(4, seed)))
                    .limit(SEEDS)
                    .toArray();
            for (long seed : seeds) {
                Object outcome = run.invoke(null, 4, seed, null);
                Object failure = outcome.getClass().getMethod("failure").invoke(outcome);
                if (failure != null) {
                    assertTrue(bug.symptom.matcher(failure.toString()).find(), "another symptom: " + failure);
                    assertNull(Simulation.run(4, seed, null).failure(), "the seed fails without the bug too");
                    return;
                }
            }
            throw new AssertionError(bug + " survives " + seeds.length + " seeds");
        });
    }

    /** Random seeds are too short to replace a large state often enough. */
    @Test
    void theMemoryCheckCatchesNeverSweeping(@TempDir Path directory) throws Exception {
        new Mutant("staging/AdmittedStates.java")
                .replace(1, "travelled - sweptAt > budgets.history()", "false")
                .assertCaught(directory, mutant -> {
                    Class<?> stories = mutant.loadClass(StagingTest.class.getName());
                    Constructor<?> create = stories.getDeclaredConstructor();
                    Method story = stories.getDeclaredMethod("statesThatWereReplacedAreLetGo");
                    create.setAccessible(true);
                    story.setAccessible(true);
                    String symptom = assertThrows(
                                    InvocationTargetException.class, () -> story.invoke(create.newInstance()))
                            .getCause()
                            .getMessage();
                    assertTrue(symptom.matches("Member 1 keeps .* quotas of member 0's states in memory.*"), symptom);
                });
    }
}
