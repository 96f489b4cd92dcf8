package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Probation;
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
        void heard(int peer, ReceivedMessage parcel, RoundPayload content, long now);

        void verified(Stamp stamp);
    }

    private final int n;
    private final int me;
    private final int voteRound;
    private final StampVerifier notary;
    private final StateCache holdings;
    private final Fetcher fetcher;
    private final Probation attendance;
    private final Listener listener;
    private final List<Inbox> inboxes;
    private boolean anyUnopened;

    MessageValidator(
            Cluster cluster,
            int me,
            StampVerifier notary,
            StateCache holdings,
            Fetcher fetcher,
            Probation attendance,
            Listener listener) {
        this.n = cluster.n();
        this.me = me;
        this.voteRound = RoundMessage.vote(cluster);
        this.notary = notary;
        this.holdings = holdings;
        this.fetcher = fetcher;
        this.attendance = attendance;
        this.listener = listener;
        this.inboxes = Stream.generate(() -> new Inbox(cluster)).limit(n).toList();
    }

    Inbox inbox(int peer) {
        return inboxes.get(peer);
    }

    /** Takes a peer's round message; throws {@link MalformedException} if no correct member would send it. */
    void accept(int peer, RoundMessage round, View floor, long now) {
        Inbox inbox = inbox(peer);
        ReceivedMessage parcel = new ReceivedMessage(round, voteRound);
        boolean collect = round.position().round() == RoundMessage.COLLECT;
        for (List<Stamp> vector : round.vectors()) {
            for (Stamp stamp : vector) {
                if (!parcel.mentions(stamp) && !admit(stamp, parcel, inbox, collect ? floor : null, now)) {
                    return;
                }
            }
        }
        if (round.position().round() <= RoundMessage.COLLECT && round.body().length > 0) {
            inbox.supplied(round.body().length);
            for (Stamp stamp : parcel.missing()) {
                if (stamp.owner() == peer) {
                    holdings.addDelta(stamp, round.body());
                }
            }
        }
        if (!inbox.muted(now)) {
            inbox.add(parcel);
            open(peer, parcel, floor, now);
        }
    }

    /**
     * Finds what a stamp stands for, or verifies it and notes that it is missing. A Collect is only ever joined with the
     * floor, so there the floor stands in for any lower stamp.
     *
     * @return false if the peer has used up its signature checks
     */
    private boolean admit(Stamp stamp, ReceivedMessage parcel, Inbox inbox, @Nullable View floor, long now) {
        Stamped standIn = floor == null ? null : floor.get(stamp.owner());
        Stamped held = standIn != null && stamp.timestamp() < standIn.timestamp() ? standIn : holdings.get(stamp);
        if (held != null) {
            parcel.supply(stamp, held);
            return true;
        }
        Stamp verified = notary.recall(stamp);
        if (verified == null) {
            if (!inbox.mayVerify(now)) {
                return false;
            }
            if (notary.verify(stamp) && stamp.owner() != me) {
                convict(stamp.owner(), "two states are signed with one timestamp", now);
            }
            listener.verified(stamp);
            verified = stamp;
        }
        if (standIn != null && verified.compareTo(standIn.stamp()) <= 0) {
            parcel.supply(verified, standIn);
        } else {
            parcel.lacks(verified);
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
     * Opens the parcels whose states have arrived, and fetches for the others.
     *
     * @param stuck whether even the stale views of members on probation are needed, to reach a quorum
     */
    void resolve(long epoch, View floor, boolean stuck, long now) {
        fetcher.retry(now);
        long additions = -1;
        while (anyUnopened && additions != holdings.additions()) {
            additions = holdings.additions();
            anyUnopened = false;
            for (int peer = 0; peer < n; peer++) {
                boolean staleToo = stuck || attendance.awaits(peer);
                try {
                    for (ReceivedMessage parcel : inbox(peer).unopened()) {
                        if (!open(peer, parcel, floor, now) && parcel.position().epoch() <= epoch + 1) {
                            fetch(peer, parcel, staleToo && parcel.position().epoch() >= epoch ? null : floor, now);
                        }
                    }
                } catch (MalformedException lie) {
                    convict(peer, String.valueOf(lie.getMessage()), now);
                }
            }
        }
    }

    private boolean open(int peer, ReceivedMessage parcel, View floor, long now) {
        RoundPayload content = parcel.open(holdings, floor);
        if (content == null) {
            anyUnopened = true;
        } else {
            listener.heard(peer, parcel, content, now);
        }
        return content != null;
    }

    private void fetch(int peer, ReceivedMessage parcel, @Nullable View onlyAbove, long now) {
        for (Stamp stamp : parcel.missing()) {
            if (!fetcher.busyWith(peer) && (onlyAbove == null || stamp.compareTo(onlyAbove.stamp(stamp.owner())) > 0)) {
                fetcher.start(peer, stamp, now);
            }
        }
    }

    /** Ignores a peer for a while, since it has shown itself faulty. */
    void convict(int peer, String fault, long now) {
        inbox(peer).mute(fault, now);
        fetcher.cancel(peer);
        attendance.convict(peer, now);
    }

    void nextEpoch() {
        inboxes.forEach(Inbox::nextEpoch);
        holdings.nextEpoch();
    }
}
