package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns the peers' round messages into views. A message is opened only when each of its stamps is signed by its owner and
 * the state that it names is admitted; lattice agreement alone would let a liar inject any vector at all.
 */
final class MessageValidator {
    /** Told of each message that is opened. */
    interface Listener {
        void opened(int peer, ReceivedMessage message, RoundPayload payload, long now);
    }

    private final PeerChecks checks;
    private final Staging staging;
    private final Probation probation;
    private final Listener listener;
    private final int n;
    private final int voteRound;
    private final List<Inbox> inboxes;

    /** The peers that may have a message waiting. */
    private final BitSet waiting = new BitSet();

    MessageValidator(PeerChecks checks, Staging staging, Probation probation, Listener listener, Cluster cluster) {
        this.checks = checks;
        this.staging = staging;
        this.probation = probation;
        this.listener = listener;
        this.n = cluster.n();
        this.voteRound = RoundMessage.vote(cluster);
        this.inboxes = Stream.generate(() -> new Inbox(cluster)).limit(n).toList();
    }

    /** A peer's message of one round, if it has come. */
    @Nullable
    ReceivedMessage at(int peer, Position position) {
        return inboxes.get(peer).at(position);
    }

    /** Takes a peer's round message; throws {@link MalformedException} if no correct member would send it. */
    void accept(int peer, RoundMessage round, View floor, long now) {
        ReceivedMessage message = new ReceivedMessage(round, n, voteRound);
        boolean collect = round.position().round() == RoundMessage.COLLECT;
        for (List<Stamp> vector : round.vectors()) {
            for (Stamp stamp : vector) {
                if (message.missing().size() == Bounds.NEW_STAMPS_PER_MEMBER * n) {
                    message.discard();
                } else if (message.waiting() && !message.mentions(stamp)) {
                    lookUp(peer, stamp, message, collect, floor.get(stamp.owner()), now);
                }
            }
        }
        if (round.position().round() <= RoundMessage.COLLECT && round.body().length > 0) {
            for (Stamp stamp : message.missing()) {
                if (stamp.owner() == peer) {
                    staging.receiveDelta(stamp, round.body());
                }
            }
        }
        inboxes.get(peer).add(message);
        if (message.waiting() && message.missing().isEmpty()) {
            listener.opened(peer, message, message.open(floor), now);
        }
        waiting.set(peer, waiting.get(peer) || message.waiting());
    }

    /** Finds what a stamp stands for, or verifies it and notes that it is missing. */
    private void lookUp(int peer, Stamp stamp, ReceivedMessage message, boolean collect, Stamped floor, long now) {
        // A Collect is only ever joined with the floor, so there the floor replaces any lower stamp.
        if (stamp.equals(floor.stamp()) || (collect && stamp.timestamp() < floor.timestamp())) {
            message.supply(stamp, floor);
            return;
        }
        Stamped admitted = staging.admitted(stamp);
        Stamp verified = admitted == null ? checks.verify(peer, stamp, now) : admitted.stamp();
        checks.compare(floor.stamp(), verified, now);
        checks.compare(staging.highest().stamp(stamp.owner()), verified, now);
        if (admitted == null) {
            message.addMissing(verified);
        } else {
            message.supply(stamp, admitted);
        }
    }

    /** Takes a peer's announcement; throws {@link MalformedException}. */
    void accept(int peer, Announcement announcement, View floor, long now) {
        Stamp endorsed = floor.stamp(announcement.owner());
        announcement.stages().keySet().stream()
                .filter(stamp -> stamp.timestamp() == endorsed.timestamp() && !stamp.equals(endorsed))
                .findAny()
                .ifPresent(twin -> checks.compare(endorsed, checks.verify(peer, twin, now), now));
        staging.receiveAnnouncement(peer, announcement, now);
    }

    /**
     * Opens the messages whose states have been admitted, and asks for the states of the others.
     *
     * @param stuck whether even the stale views of members on probation are needed, to reach a quorum
     */
    void resolve(long epoch, View floor, View certified, boolean stuck, long now) {
        // Whatever is left after a few passes waits for the next call, so that this one is short.
        int passes = 4;
        do {
            checks.takeNewlyMuted(this::forget);
            staging.build(certified, now);
            for (int peer = waiting.nextSetBit(0); peer >= 0; peer = waiting.nextSetBit(peer + 1)) {
                try {
                    waiting.set(peer, resolve(peer, epoch, floor, stuck || probation.awaits(peer), now));
                } catch (MalformedException lie) {
                    checks.markFaulty(peer, String.valueOf(lie.getMessage()), now);
                }
            }
        } while (staging.decide(now) && --passes > 0);
    }

    /** Returns whether any of the peer's messages still waits. */
    private boolean resolve(int peer, long epoch, View floor, boolean staleToo, long now) {
        boolean anyWaiting = false;
        for (ReceivedMessage message : inboxes.get(peer).messages()) {
            if (message.waiting()) {
                supplyAdmitted(message);
                if (message.missing().isEmpty()) {
                    listener.opened(peer, message, message.open(floor), now);
                } else if (message.position().epoch() <= epoch + 1) {
                    ask(peer, message, staleToo && message.position().epoch() >= epoch, now);
                }
                anyWaiting |= message.waiting();
            }
        }
        return anyWaiting;
    }

    private void supplyAdmitted(ReceivedMessage message) {
        for (Stamp stamp : List.copyOf(message.missing())) {
            Stamped admitted = staging.admitted(stamp);
            Stamped highest = staging.highest().get(stamp.owner());
            if (admitted != null) {
                message.supply(stamp, admitted);
            } else if (message.position().round() == RoundMessage.COLLECT && stamp.isBelow(highest.stamp())) {
                message.supply(stamp, highest);
            }
        }
    }

    private void ask(int peer, ReceivedMessage message, boolean lowerToo, long now) {
        Staging.Outlook worst = Staging.Outlook.SOON;
        for (Stamp stamp : message.missing()) {
            if (lowerToo || staging.highest().stamp(stamp.owner()).isBelow(stamp)) {
                Staging.Outlook outlook = staging.need(peer, stamp, now);
                worst = outlook.compareTo(worst) > 0 ? outlook : worst;
            }
        }
        message.setDeferred(worst == Staging.Outlook.LATER);
        if (worst == Staging.Outlook.NEVER) {
            message.discard();
        }
    }

    private void forget(int peer) {
        inboxes.get(peer).clear();
        staging.forget(peer);
    }

    /** Discards the messages that keep one owner's states below a stamp alive. */
    void discardBelow(Stamp stamp) {
        for (Inbox inbox : inboxes) {
            for (ReceivedMessage message : inbox.messages()) {
                if (message.holdsStateBelow(stamp)) {
                    message.discard();
                }
            }
        }
    }

    void nextEpoch() {
        inboxes.forEach(Inbox::nextEpoch);
        staging.nextEpoch();
    }
}
