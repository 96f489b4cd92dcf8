package io.stillframe.internal.epoch;

import io.stillframe.internal.agreement.MessageCodec;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.prover.Prover;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.safety.EndorsementGate;
import io.stillframe.internal.safety.Endorser;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** Sends each round's messages, and keeps those of one epoch for the peers that ask again. */
final class Outbox {
    private static final byte[] NO_BODY = new byte[0];

    private final Cluster cluster;
    private final int me;
    private final Links links;
    private final EndorsementGate gate;
    private final Endorser endorser;
    private final Certifier certifier;
    private final Prover prover;
    private final Staging staging;
    private final Shares shares;
    private final ShortForms shortForms;
    private final IntPredicate busyInRound;
    private final List<List<RoundMessage>> sent;
    private final long[] repeatedAt;

    Outbox(
            Cluster cluster,
            int me,
            Links links,
            EndorsementGate gate,
            Endorser endorser,
            Certifier certifier,
            Prover prover,
            Staging staging,
            Shares shares,
            ShortForms shortForms,
            IntPredicate busyInRound) {
        this.shortForms = shortForms;
        this.shares = shares;
        this.busyInRound = busyInRound;
        this.cluster = cluster;
        this.me = me;
        this.links = links;
        this.gate = gate;
        this.endorser = endorser;
        this.certifier = certifier;
        this.prover = prover;
        this.staging = staging;
        this.sent = Stream.<List<RoundMessage>>generate(ArrayList::new)
                .limit(cluster.n())
                .toList();
        this.repeatedAt = new long[cluster.n()];
        Arrays.fill(repeatedAt, Bounds.LONG_AGO);
    }

    /** Sends an epoch's first round, with a fresh nonce and the delta to this member's stamp, if that is new. */
    void collect(Epoch epoch, long nonce, byte[] delta, long now) {
        Hash challenge = prover.issueChallenge(nonce);
        endorser.recordNonce(me, nonce, challenge);
        shares.countRound();
        RoundMessage collect =
                encode(epoch.position(), epoch.payloadFor(me), nonce).withChallenge(challenge);

        for (int peer = 0; peer < cluster.n(); peer++) {
            if (peer != me) {
                // A peer that misses the delta fetches the state, so a repeat leaves it out.
                sent.get(peer).clear();
                sent.get(peer).add(collect);
                links.send(peer, shortForms.shortenCollect(peer, collect.withBody(delta), now));
            }
        }
    }

    /**
     * Sends a later round, unless it must first wait for the disk. A member whose disk fails, or that has forgotten what
     * it endorsed, keeps step with the rounds but endorses nothing.
     *
     * @param takesDigest the peers that get this round as a digest
     * @return whether it was sent
     */
    boolean send(Epoch epoch, IntPredicate takesDigest) {
        boolean endorsing = false;
        if (epoch.endorses()) {
            EndorsementGate.Result result = gate.release(epoch.payloadFor(me).views());
            if (result == EndorsementGate.Result.SAVING) {
                return false;
            }
            endorsing = result == EndorsementGate.Result.RELEASED;
        }
        shares.countRound();
        RoundPayload last = null;
        RoundMessage encoded = null;
        for (int peer = 0; peer < cluster.n(); peer++) {
            RoundPayload payload = epoch.payloadFor(peer);
            long nonce = endorsing ? endorser.nonceOf(peer) : RoundMessage.NO_NONCE;
            Signatures signatures =
                    endorsing ? gate.sign(payload.views(), endorser.challengeOf(peer)) : Signatures.NONE;
            if (peer == me) {
                prover.count(me, payload.views(), nonce, signatures);
                payload.views().forEach(view -> certifier.count(me, view, nonce));
                continue;
            }
            if (encoded == null || !payload.equals(last)) {
                encoded = encode(epoch.position(), payload, nonce);
                last = payload;
            }
            RoundMessage round = encoded.endorsing(nonce, signatures);
            sent.get(peer).add(round);
            links.send(peer, takesDigest.test(peer) ? shortForms.shortenProposal(round) : round);
        }
        return true;
    }

    /** Stops endorsing, and so signing, for a peer that has gone, until it sends another nonce. */
    void forgetNonce(int peer) {
        endorser.recordNonce(peer, RoundMessage.NO_NONCE, null);
    }

    /** Sends a peer this member's messages again, in full, from the peer's round on; at most once in the given interval. */
    void repeat(int peer, Position theirs, long interval, long now) {
        if (now - repeatedAt[peer] >= interval) {
            repeatedAt[peer] = now;
            for (RoundMessage round : sent.get(peer)) {
                if (!theirs.isPast(round.position())) {
                    links.send(peer, round);
                }
            }
        }
    }

    private RoundMessage encode(Position position, RoundPayload payload, long nonce) {
        Map<View, Integer> table = new LinkedHashMap<>();
        payload.views().forEach(view -> table.put(view, table.size()));
        byte[] body = NO_BODY;
        if (payload.message() != null) {
            Writer out = new Writer();
            MessageCodec.write(
                    out,
                    payload.message(),
                    (to, view) -> to.number(table.computeIfAbsent(view, unseen -> table.size())));
            body = out.toBytes();
        }
        List<List<Stamp>> vectors = new ArrayList<>(table.size());
        for (View view : table.keySet()) {
            staging.retain(view);
            vectors.add(view.stamps());
        }
        return new RoundMessage(position, nonce, vectors, body, busyInRound.test(position.round()));
    }
}
