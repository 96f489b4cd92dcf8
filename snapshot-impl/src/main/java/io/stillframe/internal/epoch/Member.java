package io.stillframe.internal.epoch;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.wire.MalformedException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One member of a snapshot cluster, as a pure state machine: it has no thread, clock, socket or disk. The server and the
 * simulation drive this same class.
 *
 * <p>The host hands it frames, operations and the outcome of saves, from one thread. After any number of those, and at
 * the latest after {@link #timeout}, it calls {@link #advance}. Times are nanoseconds that never decrease and are not
 * negative. Answers complete inside these calls, and what they run must not call back into the member.
 */
public final class Member {
    private final Parts parts;
    private final Offers offers;
    private final Pacer pacer;
    private final Effects effects;
    private final int me;

    /**
     * Starts a member from what its disk holds.
     *
     * @param seed 64 random bits, new at each start; nonces begin there
     */
    public Member(
            Cluster cluster,
            int me,
            Identity identity,
            Settings settings,
            Checkpoint stored,
            long seed,
            Effects effects) {
        this.me = me;
        this.effects = effects;
        this.parts = new Parts(cluster, me, identity, settings, stored, seed, effects, new Hearing());
        this.offers = new Offers(parts);
        this.pacer = new Pacer(parts, offers, stored);
    }

    /** Begins a scan. */
    public void scan(CompletableFuture<View> answer, long now) {
        parts.operations.scan(answer, now);
    }

    /** Begins an atomic write to this member's segments. */
    public void write(List<Change> changes, CompletableFuture<Written> answer, long now) {
        try {
            parts.operations.write(changes, parts.cluster.limits().check(changes), answer, now);
        } catch (StillframeException illegal) {
            answer.completeExceptionally(illegal);
        }
    }

    /** Takes any bytes at all from the network. */
    public void receive(byte[] frame, long now) {
        Frames.Opened opened = parts.links.open(frame);
        if (opened == null || parts.intake.inbox(opened.sender()).muted(now)) {
            return;
        }
        int peer = opened.sender();
        try {
            Packet packet = Packet.read(opened.message(), parts.cluster.n());
            if (packet instanceof RoundMessage round) {
                receive(peer, round, now);
            } else if (packet instanceof OfferReply verdict) {
                offers.answered(peer, verdict, now);
            } else if (packet instanceof Ping ping) {
                receive(peer, ping, now);
            } else if (packet instanceof Fetch fetch) {
                parts.lender.accept(peer, fetch, now);
            } else {
                parts.intake.accept(peer, (Chunk) packet, now);
            }
        } catch (MalformedException lie) {
            parts.intake.convict(peer, String.valueOf(lie.getMessage()), now);
        }
    }

    private void receive(int peer, RoundMessage round, long now) {
        parts.positions.report(peer, round.position(), now);
        if (round.position().round() == RoundMessage.COLLECT) {
            parts.endorser.heard(peer, round.nonce());
        }
        parts.intake.accept(peer, round, parts.endorser.floor(), now);
        pacer.excuse(peer);
    }

    private void receive(int peer, Ping ping, long now) {
        parts.positions.report(peer, ping.position(), now);
        if (ping.wish() == Ping.Wish.REPEAT) {
            parts.outbox.repeat(peer, ping.position(), parts.patience.configured() / 2, now);
            parts.links.send(peer, new Ping(pacer.position(), Ping.Wish.NOTHING));
        } else if (ping.wish() == Ping.Wish.WAIT) {
            parts.attendance.hearPlea(peer, now);
        } else if (pacer.idle() && ping.position().equals(pacer.position())) {
            parts.attendance.keptUp(peer, now);
        }
    }

    private final class Hearing implements MessageValidator.Listener {
        @Override
        public void heard(int peer, ReceivedMessage parcel, RoundPayload content, long now) {
            if (parcel.position().round() == RoundMessage.OFFER) {
                offers.heard(peer, content.view(), parcel.nonce());
                return;
            }
            if (parcel.position().round() == RoundMessage.COLLECT) {
                pacer.collected(content.view());
                return;
            }
            content.views().forEach(view -> parts.certifier.endorsed(peer, view, parcel.nonce()));
            if (Math.abs(parcel.position().epoch() - pacer.position().epoch()) <= 1) {
                parts.attendance.keptUp(peer, now);
            }
        }

        @Override
        public void verified(Stamp stamp) {
            if (stamp.owner() == me && !parts.journal.recovering() && stamp.compareTo(parts.author.signed()) > 0) {
                effects.stop(
                        "the cluster knows a later stamp of member " + me + " than its data directory does, which is"
                                + " an old copy or not the only one: move it away and start with --recover");
            }
        }
    }

    /** Says that the disk has the checkpoint that {@link Effects#save} was last given. */
    public void synced(long now) {
        parts.journal.synced(now);
    }

    /** Says that the save failed. The member tries again by itself. */
    public void syncFailed(String cause) {
        parts.journal.failed(cause);
    }

    /** Does all that has become possible or due. */
    public void advance(long now) {
        parts.intake.resolve(pacer.position().epoch(), parts.endorser.floor(), pacer.stuck(now), now);
        // Bounded, since epochs that peers have already left can follow each other without a wait.
        int steps = 2 * RoundMessage.second(parts.cluster) + 4;
        do {
            if (parts.journal.recovering()) {
                parts.recovery.advance();
            }
            parts.operations.answer(now);
            sealWrites(now);
        } while (pacer.step(now) && --steps > 0);
        parts.operations.answer(now);
        offers.announce();
        parts.journal.flush(pacer.position().epoch(), now);
        parts.operations.expire(parts.journal.recovering(), now);
        parts.lender.serve(now);
        parts.links.ping(pacer.position(), now);
    }

    /** Signs the queued writes once nothing else is under way. */
    private void sealWrites(long now) {

        if (parts.journal.error() != null) {
            parts.operations.failWrites(
                    Reason.NO_SPACE, "the disk refuses writes: " + parts.journal.error(), Long.MAX_VALUE);
        } else if (parts.operations.hasQueuedWrites()
                // Only a certified view shows that the data directory is current, and so safe to sign on from.
                && parts.certifier.started()
                && !parts.journal.recovering()
                && parts.author.ready(parts.certifier.view())
                && pacer.idle()
                && !offers.pending(now)
                && !parts.operations.gathering(now)) {
            parts.operations.seal(parts.author);
        }
    }

    /** How long the host may wait before the next {@link #advance}, if nothing arrives. */
    public long timeout(long now) {
        if (parts.operations.gathering(now)) {
            return Bounds.GATHER_PAUSE;
        }
        boolean busy = !pacer.idle() || pacer.hasWork() || waiting() > 0 || parts.fetcher.busy() || parts.lender.busy();
        return busy ? Math.min(parts.patience.configured() / 4, Bounds.PING) : Bounds.PING;
    }

    /** Says whether anyone wants each new view from {@link Effects#certified} promptly. */
    public void watched(boolean watched) {
        pacer.watched(watched);
    }

    /** How many operations are not yet answered. */
    public int waiting() {
        return parts.operations.waiting();
    }

    /** Fails all waiting operations, as the host is stopping. */
    public void abandon(String cause) {
        parts.operations.failScans(cause, Long.MAX_VALUE);
        parts.operations.failWrites(Reason.UNAVAILABLE, cause, Long.MAX_VALUE);
    }

    public Status status(long now) {
        return parts.status(pacer.position().epoch(), now);
    }
}
