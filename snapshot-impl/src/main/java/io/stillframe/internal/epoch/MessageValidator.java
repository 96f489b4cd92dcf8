package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.safety.StampVerifier;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.transfer.Fetcher;
import io.stillframe.internal.transfer.StateCache;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns the peers' round messages into views. A message counts as heard only when each of its stamps is signed by its
 * owner and the state that it names is held; lattice agreement alone would let a liar inject any vector at all.
 */
final class MessageValidator {
    /** Told of what gets through. */
    interface Listener {
        void heard(int peer, ReceivedMessage message, RoundPayload payload, long now);

        void verified(Stamp stamp);
    }

    private final int n;
    private final int me;
    private final int voteRound;
    private final StampVerifier verifier;
    private final StateCache states;
    private final Fetcher fetcher;
    private final Probation probation;
    private final Listener listener;
    private final List<Inbox> inboxes;
    private boolean anyUnopened;

    MessageValidator(
            Cluster cluster,
            int me,
            StampVerifier verifier,
            StateCache states,
            Fetcher fetcher,
            Probation probation,
            Listener listener) {
        this.n = cluster.n();
        this.me = me;
        this.voteRound = RoundMessage.vote(cluster);
        this.verifier = verifier;
        this.states = states;
        this.fetcher = fetcher;
        this.probation = probation;
        this.listener = listener;
        this.inboxes = Stream.generate(() -> new Inbox(cluster)).limit(n).toList();
    }

    Inbox inbox(int peer) {
        return inboxes.get(peer);
    }

    /** Takes a peer's round message; throws {@link MalformedException} if no correct member would send it. */
    void accept(int peer, RoundMessage round, View floor, long now) {
        Inbox inbox = inbox(peer);
        ReceivedMessage message = new ReceivedMessage(round, voteRound);
        boolean collect = round.position().round() == RoundMessage.COLLECT;
        for (List<Stamp> vector : round.vectors()) {
            for (Stamp stamp : vector) {
                if (!message.mentions(stamp) && !admit(stamp, message, inbox, collect ? floor : null, now)) {
                    return;
                }
            }
        }
        if (round.position().round() <= RoundMessage.COLLECT && round.body().length > 0) {
            inbox.supplied(round.body().length);
            for (Stamp stamp : message.missing()) {
                if (stamp.owner() == peer) {
                    states.addDelta(stamp, round.body());
                }
            }
        }
        if (!inbox.muted(now)) {
            inbox.add(message);
            open(peer, message, floor, now);
        }
    }

    /**
     * Finds what a stamp stands for, or verifies it and notes that it is missing. A Collect is only ever joined with the
     * floor, so there the floor stands in for any lower stamp.
     *
     * @return false if the peer has used up its signature checks
     */
    private boolean admit(Stamp stamp, ReceivedMessage message, Inbox inbox, @Nullable View floor, long now) {
        Stamped standIn = floor == null ? null : floor.get(stamp.owner());
        Stamped held = standIn != null && stamp.timestamp() < standIn.timestamp() ? standIn : states.get(stamp);
        if (held != null) {
            message.supply(stamp, held);
            return true;
        }
        Stamp verified = verifier.findVerified(stamp);
        if (verified == null) {
            if (!inbox.takeVerification(now)) {
                return false;
            }
            if (verifier.verify(stamp) && stamp.owner() != me) {
                markFaulty(stamp.owner(), "two states are signed with one timestamp", now);
            }
            listener.verified(stamp);
            verified = stamp;
        }
        if (standIn != null && verified.compareTo(standIn.stamp()) <= 0) {
            message.supply(verified, standIn);
        } else {
            message.lacks(verified);
        }
        return true;
    }

    /** Takes a peer's answer to a fetch; throws {@link MalformedException} if it lied. */
    void accept(int peer, Chunk chunk, long now) {
        inbox(peer).supplied(chunk.subtrees().length);
        Stamp gone = fetcher.accept(peer, chunk, now);
        if (gone != null) {
            inbox(peer).abandon(gone);
        }
    }

    /**
     * Opens the messages whose states have arrived, and fetches for the others.
     *
     * @param stuck whether even the stale views of members on probation are needed, to reach a quorum
     */
    void resolve(long epoch, View floor, boolean stuck, long now) {
        fetcher.retry(now);
        long additions = -1;
        while (anyUnopened && additions != states.additions()) {
            additions = states.additions();
            anyUnopened = false;
            for (int peer = 0; peer < n; peer++) {
                boolean staleToo = stuck || probation.awaits(peer);
                try {
                    for (ReceivedMessage message : inbox(peer).unopened()) {
                        if (!open(peer, message, floor, now)
                                && message.position().epoch() <= epoch + 1) {
                            fetch(peer, message, staleToo && message.position().epoch() >= epoch ? null : floor, now);
                        }
                    }
                } catch (MalformedException lie) {
                    markFaulty(peer, String.valueOf(lie.getMessage()), now);
                }
            }
        }
    }

    private boolean open(int peer, ReceivedMessage message, View floor, long now) {
        RoundPayload payload = message.open(states, floor);
        if (payload == null) {
            anyUnopened = true;
        } else {
            listener.heard(peer, message, payload, now);
        }
        return payload != null;
    }

    private void fetch(int peer, ReceivedMessage message, @Nullable View onlyAbove, long now) {
        for (Stamp stamp : message.missing()) {
            if (!fetcher.busyWith(peer) && (onlyAbove == null || stamp.compareTo(onlyAbove.stamp(stamp.owner())) > 0)) {
                fetcher.start(peer, stamp, now);
            }
        }
    }

    /** Ignores a peer for a while, since it has shown itself faulty. */
    void markFaulty(int peer, String fault, long now) {
        inbox(peer).mute(fault, now);
        fetcher.cancel(peer);
        probation.markFaulty(peer, now);
    }

    void nextEpoch() {
        inboxes.forEach(Inbox::nextEpoch);
        states.nextEpoch();
    }
}
