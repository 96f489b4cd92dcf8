package io.stillframe.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.StillframeException;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofChecker;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.trust.Frames;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** How members come to a proof, in simulated time. */
class ProvingTest {
    private static final ProofRequest X =
            new ProofRequest("n", Selection.Named.of(List.of("x")), ProofRequest.ALL_MEMBERS);
    private final ScriptedCluster scripted = new ScriptedCluster(4);

    private long provedVersion(SignedView signed, ProofRequest request) {
        return ProofChecker.check(
                        scripted.world.cluster.trusted(),
                        signed.prove(scripted.world.cluster, request, PageRange.WHOLE, Long.MAX_VALUE))
                .objects()
                .get("x")
                .segments()
                .get(0)
                .version();
    }

    @Test
    void withoutARequestNothingIsSigned() {
        scripted.await(scripted.host(0).prove(X.digest()));
        scripted.pass(Scheduler.SECOND);
        List<Packet> sent = scripted.eavesdrop();
        scripted.write(1, "x", "1");
        scripted.write(1, "x", "2");
        scripted.read(0, "x", 1);
        assertTrue(sent.stream().anyMatch(OfferReply.class::isInstance));
        for (Packet packet : sent) {
            assertFalse(packet instanceof RoundMessage round
                    && (round.challenge() != null || !round.signatures().equals(Signatures.NONE)));
            assertFalse(
                    packet instanceof OfferReply reply && !reply.signatures().equals(Signatures.NONE));
        }
    }

    @Test
    void anOverwriteWaitsUntilTheWriteBeforeItHasItsProof() {
        List<Change> changes = List.of(new Change("x", new byte[] {'1'}, Change.ANY_VERSION));
        ProofRequest request = ProofRequest.ofWrite("n", changes, 0);
        CompletableFuture<Written> proved = scripted.host(0).write(changes, request);
        CompletableFuture<Written> overwrite = scripted.startWrite(0, "x", "2");
        assertEquals(1, provedVersion(scripted.await(proved).signed(), request));
        assertEquals(2, scripted.await(overwrite).version());
    }

    @Test
    void aLateMemberGetsItsProofWhileTheOthersWrite() {
        scripted.world.network.impair((from, to, delay, arrive) ->
                arrive.accept(from == 3 || to == 3 ? (2 + (from + to) % 3) * ScriptedCluster.DELTA : delay));
        for (int i = 0; i < 5; i++) {
            scripted.write(0, "x", "1");
        }
        CompletableFuture<SignedView> late = scripted.host(3).prove(X.digest());
        while (!late.isDone()) {
            scripted.write(0, "x", "2");
            scripted.write(1, "y", "2");
        }
        assertTrue(provedVersion(late.join(), X) >= 5);
    }

    @Test
    void aMemberThatEndorsesWithoutSigningIsCaught() {
        Frames liar = scripted.world.cluster.frames(3, SimulatedCluster.identity(3));
        scripted.world.network.cut((from, to) -> from == 3 && to == 0);
        scripted.world.network.tap((from, to, frame) -> {
            if (from == 0
                    && to == 3
                    && FrameDecoder.read(frame, 4) instanceof RoundMessage round
                    && round.challenge() != null) {
                scripted.world.deliver(
                        3,
                        0,
                        liar.seal(
                                0,
                                new RoundMessage(
                                                new Position(round.position().epoch(), RoundMessage.PROPOSE),
                                                round.nonce(),
                                                round.vectors(),
                                                new byte[0])
                                        .toBytes()));
            }
        });
        assertEquals(0, provedVersion(scripted.await(scripted.host(0).prove(X.digest())), X));
        assertEquals(
                "an endorsement under a challenge is not signed",
                scripted.status(0).peers().get(3).lastFault());
    }

    @Test
    void withoutAQuorumARequestFailsAtItsDeadlineAndTheNextOneWorks() {
        Runnable heal = scripted.world.network.cut((from, to) -> from / 2 != to / 2);
        assertEquals(
                StillframeException.Reason.UNAVAILABLE,
                scripted.failure(scripted.host(0).prove(X.digest())).reason());
        heal.run();
        assertEquals(0, provedVersion(scripted.await(scripted.host(0).prove(X.digest())), X));
    }

    @Test
    void aProvedWriteTakesOneOfferAndHoldsBackNoOtherName() {
        List<Change> changes = List.of(new Change("x", new byte[] {'1'}, Change.ANY_VERSION));
        long epoch = scripted.status(0).epoch();
        CompletableFuture<Written> proved = scripted.host(0).write(changes, ProofRequest.ofWrite("n", changes, 0));
        CompletableFuture<Written> overwrite = scripted.startWrite(0, "x", "2");
        CompletableFuture<Written> other = scripted.startWrite(0, "y", "3");
        scripted.await(proved);
        assertEquals(epoch, scripted.status(0).epoch());
        assertEquals(1, scripted.status(0).totals().offers());
        assertEquals(
                List.of(2L, 3L),
                List.of(
                        scripted.await(other).version(),
                        scripted.await(overwrite).version()));
    }

    @Test
    void nothingIsSignedForAMemberThatIsGone() {
        scripted.await(scripted.host(3).prove(new byte[32]));
        scripted.host(3).crash();
        scripted.pass(2 * Bounds.SILENCE);
        scripted.keepWriting(0);
        scripted.keepWriting(1);
        List<Packet> sent = scripted.eavesdrop();

        assertTrue(scripted.writesIn(Bounds.PING) > 0);
        assertTrue(sent.stream()
                .noneMatch(packet -> packet instanceof RoundMessage round
                        && !round.signatures().equals(Signatures.NONE)));
    }
}
