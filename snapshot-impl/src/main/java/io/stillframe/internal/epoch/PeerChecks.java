package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Positions;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.safety.StampVerifier;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.staging.Peers;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Work;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Checks the peers' stamps at their own cost, and ignores a peer for a while once it has shown itself faulty. */
final class PeerChecks implements Peers {
    private final int me;
    private final Links links;
    private final StampVerifier verifier;
    private final Shares shares;
    private final Positions positions;
    private final Probation probation;
    private final Consumer<Stamp> onOwnStamp;
    private final long[] mutedUntil;
    private final Map<Integer, String> lastFaults = new HashMap<>();
    private final BitSet newlyMuted = new BitSet();
    private final BitSet provedLiars = new BitSet();
    private final Effects effects;
    private long signaturesChecked;

    /** Tells {@code onOwnStamp} of each stamp of this member's that it has to verify. */
    PeerChecks(
            int me,
            Links links,
            StampVerifier verifier,
            Shares shares,
            Positions positions,
            Probation probation,
            Consumer<Stamp> onOwnStamp,
            Effects effects,
            int n) {
        this.effects = effects;
        this.me = me;
        this.links = links;
        this.verifier = verifier;
        this.shares = shares;
        this.positions = positions;
        this.probation = probation;
        this.onOwnStamp = onOwnStamp;
        this.mutedUntil = LongStream.generate(() -> Bounds.LONG_AGO).limit(n).toArray();
    }

    @Override
    public void send(int peer, Packet packet) {
        links.send(peer, packet);
    }

    @Override
    public boolean present(int peer, long now) {
        return positions.recent(peer, now) && !muted(peer, now);
    }

    @Override
    public Stamp verify(int peer, Stamp stamp, long now) {
        Stamp known = verifier.findVerified(stamp);
        if (known != null) {
            return known;
        }
        signaturesChecked++;
        shares.chargeFrames(peer, Work.SIGNATURE, now);
        if (verifier.verify(stamp)) {
            markEquivocating(stamp.owner(), now);
        }
        if (stamp.owner() == me) {
            onOwnStamp.accept(stamp);
        }
        return stamp;
    }

    /** Catches an owner if two verified stamps give it two states under one timestamp. */
    void compare(Stamp first, Stamp second, long now) {
        if (verifier.compare(first, second)) {
            markEquivocating(first.owner(), now);
        }
    }

    private void markEquivocating(int owner, long now) {
        verifier.proofs().stream()
                .filter(proof -> proof.first().owner() == owner && !provedLiars.get(owner))
                .forEach(proof -> {
                    provedLiars.set(owner);
                    effects.keep(proof);
                    effects.warn("member " + owner + " has lied: it signed two states with timestamp "
                            + proof.first().timestamp() + "; `stillframe status --json` shows the proof");
                });
        if (owner != me) {
            markFaulty(owner, "two states are signed with one timestamp", now);
        }
    }

    @Override
    public void markFaulty(int peer, String fault, long now) {
        lastFaults.put(peer, fault);
        mutedUntil[peer] = now + Bounds.MUTE;
        newlyMuted.set(peer);
        probation.suspend(peer, now);
    }

    boolean muted(int peer, long now) {
        return now < mutedUntil[peer];
    }

    @Nullable
    String lastFault(int peer) {
        return lastFaults.get(peer);
    }

    /** Hands over the peers that were muted since the last call, so that what they sent can be dropped. */
    void takeNewlyMuted(IntConsumer forget) {
        for (int peer = newlyMuted.nextSetBit(0); peer >= 0; peer = newlyMuted.nextSetBit(peer + 1)) {
            forget.accept(peer);
        }
        newlyMuted.clear();
    }

    long signaturesChecked() {
        return signaturesChecked;
    }
}
