package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.safety.Endorser;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns the peers' round messages into views. A message is opened only when each of its stamps is signed by its owner and
 * the state that it names is admitted, or cannot matter; lattice agreement alone would let a liar inject any vector at all.
 */
final class MessageValidator {
    /** Told of each message that is opened. */
    interface OpenListener {
        void opened(int peer, ReceivedMessage message, RoundPayload payload, long now);
    }

    private final Endorser endorser;
    private final PeerChecks checks;
    private final Staging staging;
    private final Probation probation;
    private final OpenListener listener;
    private final int n;
    private final int voteRound;
    private final List<Inbox> inboxes;

    /** The peers that may have a message waiting. */
    private final BitSet waiting = new BitSet();

    MessageValidator(
            Endorser endorser,
            PeerChecks checks,
            Staging staging,
            Probation probation,
            OpenListener listener,
            Cluster cluster) {
        this.endorser = endorser;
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
    void accept(int peer, RoundMessage round, long now) {
        View floor = endorser.floor();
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
    void accept(int peer, Announcement announcement, long now) {
        Stamp endorsed = endorser.floor().stamp(announcement.owner());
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
    void resolve(long epoch, View certified, boolean stuck, long now) {
        // Whatever is left after a few passes waits for the next call, so that this one is short.
        int passes = 4;
        do {
            checks.takeNewlyMuted(this::forget);
            staging.build(certified, now);
            for (int peer = waiting.nextSetBit(0); peer >= 0; peer = waiting.nextSetBit(peer + 1)) {
                try {
                    waiting.set(peer, resolve(peer, epoch, stuck || probation.awaits(peer), now));
                } catch (MalformedException lie) {
                    checks.markFaulty(peer, String.valueOf(lie.getMessage()), now);
                }
            }
        } while (staging.decide(now) && --passes > 0);
    }

    /** Returns whether any of the peer's messages still waits. */
    private boolean resolve(int peer, long epoch, boolean staleToo, long now) {
        boolean anyWaiting = false;
        for (ReceivedMessage message : inboxes.get(peer).messages()) {
            if (message.waiting()) {
                supplyAdmitted(message);
                if (!message.missing().isEmpty()
                        && message.position().epoch() <= epoch + 1
                        && !waitsForProposal(peer, message)) {
                    ask(peer, message, staleToo && message.position().epoch() >= epoch, now);
                }
                if (message.waiting() && message.missing().isEmpty()) {
                    listener.opened(peer, message, message.open(endorser.floor()), now);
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
            } else if (stamp.isBelow(endorser.proposal().stamp(stamp.owner()))) {
                // All that this member endorses from now on is at least its proposal, so it will never need that state.
                message.supply(stamp, Stamped.withoutState(stamp));
            }
        }
    }

    /** A peer may pass on stamps without holding their states, if they are below its proposal. So that comes first. */
    private boolean waitsForProposal(int peer, ReceivedMessage message) {
        Position position = message.position();
        ReceivedMessage proposal = position.round() > RoundMessage.PROPOSE && position.round() < voteRound
                ? at(peer, new Position(position.epoch(), RoundMessage.PROPOSE))
                : null;
        return proposal != null && proposal.waiting();
    }

    private void ask(int peer, ReceivedMessage message, boolean lowerToo, long now) {
        boolean later = false;
        for (Stamp stamp : List.copyOf(message.missing())) {
            boolean lower = stamp.isBelow(staging.highest().stamp(stamp.owner()));
            Staging.Outlook outlook = lowerToo || !lower ? staging.need(peer, stamp, now) : Staging.Outlook.SOON;
            if (outlook == Staging.Outlook.NEVER && lower && message.position().round() > RoundMessage.COLLECT) {
                // The rest of the message still counts.
                message.supply(stamp, Stamped.withoutState(stamp));
            } else if (outlook == Staging.Outlook.NEVER) {
                message.discard();
                return;
            }
            later |= outlook == Staging.Outlook.LATER;
        }
        message.setDeferred(later);
    }

    /** The same view, with the states that this member has of it. Equal views from two peers may differ in those. */
    View withStates(View view) {
        return view.hasStates()
                ? view
                : new View(IntStream.range(0, n)
                        .mapToObj(owner ->
                                Objects.requireNonNullElse(staging.admitted(view.stamp(owner)), view.get(owner)))
                        .toList());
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
