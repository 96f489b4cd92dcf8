package io.stillframe.internal.epoch;

import io.stillframe.internal.agreement.MessageCodec;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.transfer.StateCache;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Sends each round's messages, an endorsement only once the disk has it, and keeps an epoch's for those who ask again. */
final class Outbox {
    private static final byte[] NO_BODY = new byte[0];

    private final Cluster cluster;
    private final int me;
    private final Links links;
    private final SyncTracker journal;
    private final Endorser endorser;
    private final Certifier certifier;
    private final StateCache holdings;
    private final List<List<RoundMessage>> sent;
    private final long[] repeatedAt;

    Outbox(
            Cluster cluster,
            int me,
            Links links,
            SyncTracker journal,
            Endorser endorser,
            Certifier certifier,
            StateCache holdings) {
        this.cluster = cluster;
        this.me = me;
        this.links = links;
        this.journal = journal;
        this.endorser = endorser;
        this.certifier = certifier;
        this.holdings = holdings;
        this.sent = Stream.<List<RoundMessage>>generate(ArrayList::new)
                .limit(cluster.n())
                .toList();
        this.repeatedAt = new long[cluster.n()];
        Arrays.fill(repeatedAt, Bounds.LONG_AGO);
    }

    /** Sends an epoch's first round, with a fresh nonce and the delta to this member's stamp, if that is new. */
    void collect(Epoch epoch, long nonce, byte[] delta) {
        endorser.heard(me, nonce);
        RoundMessage collect = encode(epoch.position(), epoch.contentFor(me), nonce);
        byte[] withDelta = new RoundMessage(collect.position(), nonce, collect.vectors(), delta).toBytes();
        for (int peer = 0; peer < cluster.n(); peer++) {
            if (peer != me) {
                // A peer that misses the delta fetches the state, so a repeat leaves it out.
                sent.get(peer).clear();
                sent.get(peer).add(collect);
                links.send(peer, withDelta);
            }
        }
    }

    /**
     * Sends a later round, unless it must first wait for the disk. A member whose disk fails, or that has forgotten what
     * it endorsed, keeps step with the rounds but endorses nothing.
     *
     * @return whether it was sent
     */
    boolean send(Epoch epoch) {
        boolean endorsing = false;
        if (epoch.endorses()) {
            journal.require(endorser.floor());
            boolean durable = endorser.floor().leq(journal.floor());
            // With f = 0 every certificate has all the other members in it, and they have forgotten nothing.
            boolean whole = !journal.recovering() || cluster.f() == 0;
            if (whole && !durable && journal.error() == null) {
                return false;
            }
            endorsing = whole && durable;
        }
        RoundPayload last = null;
        RoundMessage encoded = null;
        for (int peer = 0; peer < cluster.n(); peer++) {
            RoundPayload content = epoch.contentFor(peer);
            long nonce = endorsing ? endorser.nonceOf(peer) : RoundMessage.NO_NONCE;
            if (peer == me) {
                content.views().forEach(view -> certifier.endorsed(me, view, nonce));
                continue;
            }
            if (encoded == null || !content.equals(last)) {
                encoded = encode(epoch.position(), content, nonce);
                last = content;
            }
            RoundMessage round = new RoundMessage(encoded.position(), nonce, encoded.vectors(), encoded.body());
            sent.get(peer).add(round);
            links.send(peer, round);
        }
        return true;
    }

    /** Sends a peer this member's messages again, from the peer's round on; at most once in the given interval. */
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

    private RoundMessage encode(Position position, RoundPayload content, long nonce) {
        Map<View, Integer> table = new LinkedHashMap<>();
        content.views().forEach(view -> table.put(view, table.size()));
        byte[] body = NO_BODY;
        if (content.message() != null) {
            Writer out = new Writer();
            MessageCodec.write(
                    out,
                    content.message(),
                    (to, view) -> to.number(table.computeIfAbsent(view, unseen -> table.size())));
            body = out.toBytes();
        }
        List<List<Stamp>> vectors = new ArrayList<>(table.size());
        for (View view : table.keySet()) {
            holdings.vouch(view);
            vectors.add(view.stamps());
        }
        return new RoundMessage(position, nonce, vectors, body);
    }
}
