package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.rounds.Positions;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.rounds.RoundCloser;
import io.stillframe.internal.trust.Cluster;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes an epoch through its rounds: sends this member's message, waits for the others', and closes the round. */
final class RoundDriver {
    /** What one step did. */
    enum Step {
        WAITED,
        MOVED,
        /** It closed the epoch's last round. */
        FINISHED
    }

    private final int n;
    private final int me;
    private final Links links;
    private final Outbox outbox;
    private final ShortForms shortForms;
    private final MessageValidator validator;
    private final PeerChecks checks;
    private final Positions positions;
    private final Probation probation;
    private final DelayBound delayBound;
    private final EpochStats stats;
    private final RoundCloser closer;

    /** The peers that get the present round as a digest. */
    private final BitSet takeDigest = new BitSet();

    private boolean sent;
    private boolean timedOut;

    RoundDriver(
            Cluster cluster,
            int me,
            Links links,
            Outbox outbox,
            ShortForms shortForms,
            MessageValidator validator,
            PeerChecks checks,
            Positions positions,
            Probation probation,
            DelayBound delayBound,
            EpochStats stats) {
        this.n = cluster.n();
        this.me = me;
        this.links = links;
        this.outbox = outbox;
        this.shortForms = shortForms;
        this.validator = validator;
        this.checks = checks;
        this.positions = positions;
        this.probation = probation;
        this.delayBound = delayBound;
        this.stats = stats;
        this.closer = new RoundCloser(cluster.n(), cluster.f(), positions, probation, delayBound);
    }

    /** Sends an epoch's first round. */
    void begin(Epoch epoch, long nonce, byte[] delta, long now) {
        for (int peer = 0; peer < n; peer++) {
            if (peer != me && !positions.recent(peer, now)) {
                outbox.forgetNonce(peer);
            }
        }
        outbox.collect(epoch, nonce, delta, now);
        sent = true;
        timedOut = false;
        closer.open(epoch.position(), now);
        stats.epochStarted(now);
    }

    /** Takes the next step of the epoch that was begun last, if one is due. */
    Step step(Epoch epoch, long now) {
        Position position = epoch.position();
        if (!sent) {
            sent = outbox.send(epoch, takeDigest::get);
            closer.open(position, now);
            return sent ? Step.MOVED : Step.WAITED;
        }
        if (closer.tryClose(member -> heard(member, position), member -> heldBack(member, position, now), now)) {
            return close(epoch, now) ? Step.MOVED : Step.FINISHED;
        }
        if (closer.takeReminder(now)) {
            closer.missing().stream().forEach(peer -> askAgain(peer, position, now));
        }
        return Step.WAITED;
    }

    long timeWithoutQuorum(long now) {
        return sent ? closer.timeWithoutQuorum(now) : 0;
    }

    /** Whether any round of the epoch ran out of time. */
    boolean timedOut() {
        return timedOut;
    }

    /** Sends a peer the messages that it may have missed, from its own round on. */
    void repeat(int peer, Position theirs, long now) {
        outbox.repeat(peer, theirs, delayBound.configured() / 2, now);
    }

    /** How many of the peers that are waited for have said in a round that they are busy. */
    int busyPeers(Position position) {
        int busy = 0;
        for (int peer = 0; peer < n; peer++) {
            ReceivedMessage message = validator.at(peer, position);
            busy += message != null && message.busy() && probation.awaits(peer) ? 1 : 0;
        }
        return busy;
    }

    private boolean heard(int member, Position position) {
        ReceivedMessage message = validator.at(member, position);
        return member == me
                || (message == null
                        ? positions.passed(member, position) && !shortForms.isUnread(member, position)
                        : !message.waiting());
    }

    private boolean heldBack(int member, Position position, long now) {
        ReceivedMessage message = validator.at(member, position);
        return message == null ? links.paused(member, now) : message.deferred();
    }

    private void askAgain(int peer, Position position, long now) {
        if (checks.present(peer, now) && validator.at(peer, position) == null) {
            repeat(peer, positions.of(peer), now);
            links.send(peer, new Ping(position, Ping.Wish.REPEAT));
        }
    }

    private boolean close(Epoch epoch, long now) {
        boolean collecting = epoch.position().round() == RoundMessage.COLLECT;
        List<@Nullable RoundPayload> heard = new ArrayList<>(n);
        for (int member = 0; member < n; member++) {
            ReceivedMessage message = validator.at(member, epoch.position());
            heard.add(member == me ? epoch.payloadFor(member) : message == null ? null : message.payload());
            // Any other peer's Collect is not in the proposal, or it may be too late to ask for the whole message.
            takeDigest.set(
                    member,
                    collecting
                            && message != null
                            && message.payload() != null
                            && message.wantsDigest()
                            && probation.awaits(member));
        }
        timedOut |= closer.timedOut();
        stats.roundClosed(closer.missing());
        sent = false;
        boolean goesOn = epoch.close(heard, probation::awaits);
        if (collecting) {
            shortForms.proposed(epoch.position().epoch(), epoch.payloadFor(me).view(), now);
        } else if (goesOn) {
            shortForms.noteSplit(now);
        }
        return goesOn;
    }
}
