package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.rounds.RoundCloser;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes this member through one epoch after another, in step with the others. */
final class Pacer {
    /** An epoch or two may fail for passing reasons; after that, retrying at full speed would only burn the processor. */
    private static final int FAILURES_TOLERATED = 2;

    private final Parts parts;
    private final RoundCloser closer;
    private final Offers offers;

    private long number;
    private @Nullable Epoch epoch;
    private boolean sent;
    private long nonce;
    private boolean timedOut;
    /** Where this member finished its last epoch. */
    private Position finished = new Position(0, Position.IDLE);

    /** At least every view heard in a Collect, late ones included. */
    private View known;
    /** A nonce for which this member wants a certified view even if no client does, as it may have missed writes. */
    private long curiousFor;

    private boolean watched;
    /** Since when an epoch or an offer has been held back for writes that are nearly ready. */
    private long dueSince = Long.MAX_VALUE;

    private long endedAt = Bounds.LONG_AGO;
    private int failures;
    private long restUntil = Bounds.LONG_AGO;
    private long pleadedAt = Bounds.LONG_AGO;

    Pacer(Parts parts, Offers offers, Checkpoint stored) {
        this.parts = parts;
        this.offers = offers;
        this.closer = new RoundCloser(
                parts.cluster.n(), parts.cluster.f(), parts.positions, parts.attendance, parts.patience);
        this.number = stored.epoch() + 1;
        this.known = stored.floor();
        this.curiousFor = parts.certifier.nextNonce();
    }

    Position position() {
        return epoch == null ? new Position(number, Position.IDLE) : epoch.position();
    }

    boolean idle() {
        return epoch == null;
    }

    /** Whether the round has lacked a quorum for a while. */
    boolean stuck(long now) {
        return epoch != null && sent && closer.stuck(now);
    }

    /** Whether this member has a reason of its own for another epoch. */
    boolean hasWork() {
        return parts.author.hasNews()
                || parts.operations.needEpoch(parts.author.showable().timestamp())
                || !parts.certifier.freshFor(curiousFor)
                || !known.leq(parts.certifier.view())
                || parts.journal.recovering()
                || (watched && endorsedUnseen());
    }

    /** Whether this member has endorsed another's offer, and not yet seen a certified view with it. */
    private boolean endorsedUnseen() {
        return !parts.endorser.floor().leq(parts.certifier.view());
    }

    /** Says whether anyone here wants to hear of each new view. */
    void watched(boolean watched) {
        this.watched = watched;
    }

    void collected(View view) {
        known = known.join(view);
    }

    /** Tells a peer that it waits in vain, if it is in a round that this member will never send. */
    void excuse(int peer) {
        Position theirs = parts.positions.of(peer);
        boolean inVain =
                theirs.epoch() < finished.epoch() || theirs.isPast(finished) || theirs.round() == RoundMessage.COLLECT;
        if (idle() && theirs.epoch() < number && inVain) {
            parts.links.send(peer, new Ping(position(), Ping.Wish.NOTHING));
        }
    }

    /**
     * Takes the next step that is due.
     *
     * @return whether there was one
     */
    boolean step(long now) {
        long target = parts.positions.epochToJoin(position(), now);
        Epoch current = epoch;
        if (target != number) {
            if (current != null) {
                end(current, Status.Path.ABANDONED, now);
            }
            number = target;
            curiousFor = parts.certifier.nextNonce();
            return true;
        }
        if (current == null) {
            return stepWhileIdle(now);
        }
        if (!sent) {
            sent = parts.outbox.send(current);
            closer.open(current.position(), now);
            return sent;
        }
        Position position = current.position();
        if (closer.closes(member -> heard(member, position), now)) {
            close(current, now);
            return true;
        }
        if (closer.asksAgain(now)) {
            closer.missing().stream().forEach(peer -> askAgain(peer, position, now));
        }
        return false;
    }

    private boolean stepWhileIdle(long now) {
        boolean called = parts.positions.anyStarted(number, now);
        if (!called) {
            // Each endorsed offer ages the inbox, which must not cost the Collects that have come.
            offers.judge();
        }
        if (offers.pending(now)) {
            if (called) {
                offers.withdraw(now);
            }
            return called;
        }
        long spell = Offers.SPELL * parts.patience.configured();
        boolean work = hasWork() || (now - endedAt > 2 * spell && endorsedUnseen());
        if (!called && (!work || now < restUntil)) {
            return false;
        }
        // Writes that are nearly ready would otherwise cost an epoch of their own.
        dueSince = Math.min(dueSince, now);
        if ((parts.author.saving() || parts.operations.gathering(now))
                && now - dueSince < parts.patience.configured() / 2) {
            return false;
        }
        dueSince = Long.MAX_VALUE;
        // Epochs go on at a slow beat even so: they keep the idle members current, and show who is late.
        boolean calm = !called && !parts.settings.fullRounds() && failures == 0 && now - endedAt < spell;
        if (!calm || !offers.make(position(), highestKnown(), now)) {
            begin(now);
        }
        return true;
    }

    private View highestKnown() {
        return known.join(parts.endorser.floor()).join(parts.certifier.view()).join(parts.author.showable());
    }

    private void begin(long now) {
        known = highestKnown();
        byte[] delta = parts.author.show();
        Epoch started = new Epoch(parts.cluster, parts.me, number, parts.settings.fullRounds(), parts.endorser, known);
        epoch = started;
        nonce = parts.certifier.issueNonce();
        parts.outbox.collect(started, nonce, delta);
        sent = true;
        timedOut = false;
        closer.open(started.position(), now);
        parts.chronicle.epochStarted(now);
    }

    private boolean heard(int member, Position position) {
        ReceivedMessage parcel = parts.intake.inbox(member).at(position);
        return member == parts.me
                || (parcel == null ? parts.positions.passed(member, position) : parcel.content() != null);
    }

    private void askAgain(int peer, Position position, long now) {
        if (parts.positions.recent(peer, now) && !parts.intake.inbox(peer).muted(now)) {
            parts.outbox.repeat(peer, parts.positions.of(peer), parts.patience.configured() / 2, now);
            parts.links.send(peer, new Ping(position, Ping.Wish.REPEAT));
        }
    }

    private void close(Epoch current, long now) {
        Position position = current.position();
        List<@Nullable RoundPayload> heard = new ArrayList<>(parts.cluster.n());
        for (int member = 0; member < parts.cluster.n(); member++) {
            ReceivedMessage parcel = parts.intake.inbox(member).at(position);
            heard.add(member == parts.me ? current.contentFor(member) : parcel == null ? null : parcel.content());
        }
        timedOut |= closer.timedOut();
        parts.chronicle.roundClosed(closer.missing());
        sent = false;
        if (!current.close(heard, parts.attendance::awaits)) {
            end(current, position.round() == RoundMessage.PROPOSE ? Status.Path.FAST : Status.Path.FULL, now);
            for (int peer = 0; peer < parts.cluster.n(); peer++) {
                Position theirs = parts.positions.of(peer);
                if (theirs.epoch() == position.epoch() && theirs.isPast(position)) {
                    excuse(peer);
                }
            }
        }
    }

    private void end(Epoch current, Status.Path path, long now) {
        boolean certified = parts.certifier.freshFor(nonce);
        parts.chronicle.epochEnded(number, path, certified, parts.endorser.floor(), now);
        parts.intake.nextEpoch();
        finished = current.position();
        endedAt = now;
        epoch = null;
        number++;
        if (certified) {
            failures = 0;
            parts.patience.ease();
        } else {
            curiousFor = nonce;
            if (path != Status.Path.ABANDONED) {
                learnFromFailure(now);
            }
        }
        plead(now);
    }

    /** An epoch failed for want of time, or else for want of a member that was not waited for. */
    private void learnFromFailure(long now) {
        if (timedOut) {
            parts.patience.grow();
        }
        if (++failures > FAILURES_TOLERATED) {
            restUntil = now + parts.patience.configured();
            for (int peer = 0; peer < parts.cluster.n(); peer++) {
                if (!parts.intake.inbox(peer).muted(now)) {
                    parts.attendance.recall(peer, now);
                }
            }
        }
    }

    /** Asks everyone at once to wait for this member, when epochs go by and its operations are not answered. */
    private void plead(long now) {
        long delta = parts.patience.configured();
        if (parts.operations.longestWait(now) > 8 * delta && now - pleadedAt > (Probation.PLEA_INTERVAL + 4) * delta) {
            pleadedAt = now;
            parts.links.broadcast(new Ping(position(), Ping.Wish.WAIT));
        }
    }
}
