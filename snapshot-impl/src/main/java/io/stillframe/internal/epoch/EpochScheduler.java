package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.rounds.EpochChooser;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.rounds.Positions;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.safety.Endorser;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import org.jspecify.annotations.Nullable;

/** Decides when this member starts an epoch, makes an offer instead, or moves to the epoch where the others are. */
final class EpochScheduler {
    /** An epoch or two may fail by chance; after that, retrying at full speed would only waste the processor. */
    private static final int FAILURES_TOLERATED = 2;

    private final Cluster cluster;
    private final int me;
    private final boolean fullRounds;
    private final Demand demand;
    private final Offers offers;
    private final RoundDriver rounds;
    private final LocalWriter writer;
    private final Endorser endorser;
    private final Certifier certifier;
    private final MessageValidator validator;
    private final PeerChecks checks;
    private final Shares shares;
    private final Links links;
    private final Positions positions;
    private final EpochChooser chooser;
    private final Probation probation;
    private final DelayBound delayBound;
    private final EpochStats stats;
    private final Starvation starvation;

    private long number;
    private @Nullable Epoch epoch;
    private long nonce;
    private boolean beganBusy;

    /** Where this member finished its last epoch. */
    private Position finished = new Position(0, Position.IDLE);

    /** Since when an epoch or an offer has been delayed for operations that are nearly ready. */
    private long dueSince = Long.MAX_VALUE;

    /** The latest offer, and the first of those that have followed each other with no epoch and no long pause. */
    private long offeredAt = Bounds.LONG_AGO;

    private long offeringSince;

    /** Since when this member has had states that it has not seen certified, with no epoch. */
    private long behindSince = Long.MAX_VALUE;

    private int failures;

    private long pausedUntil = Bounds.LONG_AGO;
    private long waitRequestedAt = Bounds.LONG_AGO;

    EpochScheduler(
            Cluster cluster,
            int me,
            boolean fullRounds,
            Demand demand,
            Offers offers,
            RoundDriver rounds,
            LocalWriter writer,
            Endorser endorser,
            Certifier certifier,
            MessageValidator validator,
            PeerChecks checks,
            Shares shares,
            Links links,
            Positions positions,
            EpochChooser chooser,
            Probation probation,
            DelayBound delayBound,
            EpochStats stats,
            long firstEpoch) {
        this.cluster = cluster;
        this.me = me;
        this.fullRounds = fullRounds;
        this.demand = demand;
        this.offers = offers;
        this.rounds = rounds;
        this.writer = writer;
        this.endorser = endorser;
        this.certifier = certifier;
        this.validator = validator;
        this.checks = checks;
        this.shares = shares;
        this.links = links;
        this.positions = positions;
        this.chooser = chooser;
        this.probation = probation;
        this.delayBound = delayBound;
        this.stats = stats;
        this.starvation = new Starvation(me, certifier);
        this.number = firstEpoch;
    }

    Position position() {
        return epoch == null ? new Position(number, Position.IDLE) : epoch.position();
    }

    boolean idle() {
        return epoch == null;
    }

    /** Whether an epoch or an offer is being delayed for operations that are nearly ready. */
    boolean delaying() {
        return dueSince != Long.MAX_VALUE;
    }

    /** For how long the present round has lacked a quorum. */
    long timeWithoutQuorum(long now) {
        return epoch == null ? 0 : rounds.timeWithoutQuorum(now);
    }

    /** Whether a round lacks a quorum, or epochs keep failing, as happens while a member that is needed catches up. */
    boolean stalled(long now) {
        // A slow member's rounds are long because of transfers. To free those would keep them so.
        long delay = Math.max(delayBound.delta(), (long) ((double) delayBound.configured() / shares.partLeft()));
        long limit = Bounds.STALL * delay;
        return timeWithoutQuorum(now) >= limit || (failures > 0 && starvation.time(now) >= 4 * limit);
    }

    /** Tells a peer where this member is, if the peer waits in a round that this member will never send. */
    void notifySkippedRound(int peer) {
        Position theirs = positions.of(peer);
        boolean skipped =
                theirs.epoch() < finished.epoch() || theirs.isPast(finished) || theirs.round() == RoundMessage.COLLECT;
        if (idle() && theirs.epoch() < number && skipped) {
            links.send(peer, new Ping(position(), Ping.Wish.NOTHING));
        }
    }

    /**
     * Takes the next step that is due.
     *
     * @return whether there was one
     */
    boolean step(long now) {
        long target = chooser.choose(position(), now);
        if (chooser.takeWish(now)) {
            links.broadcast(new Ping(position(), Ping.Wish.LEAP));
        }
        Epoch current = epoch;
        if (target != number) {
            if (current != null) {
                end(current, Status.Path.ABANDONED, now);
            }
            number = target;
            demand.refresh(certifier.nextNonce());
            return true;
        }
        if (current == null) {
            return stepWhileIdle(now);
        }
        RoundDriver.Step step = rounds.step(current, now);
        if (step == RoundDriver.Step.FINISHED) {
            finish(current, now);
        }
        return step != RoundDriver.Step.WAITED;
    }

    private boolean stepWhileIdle(long now) {
        boolean peerStarted = positions.anyStarted(number, now);
        if (!peerStarted) {
            // Each endorsed offer ages the inbox, which must not drop the Collects that have come.
            if (offers.decide(now)) {
                // The offerer needs an epoch now. It saves a delay if everyone starts that at once.
                demand.refresh(certifier.nextNonce());
            }
        }
        offers.settle(now);
        if (offers.pending()) {
            if (peerStarted) {
                offers.withdraw(now);
            }
            return peerStarted;
        }
        long offerPeriod = Bounds.OFFER_PERIOD * delayBound.configured();
        behindSince = demand.behindOnCertificates() ? Math.min(behindSince, now) : Long.MAX_VALUE;
        boolean leftOut = now - 2 * offerPeriod > behindSince;
        boolean work = demand.hasWork() || leftOut;
        if (!peerStarted && (!work || now < pausedUntil)) {
            dueSince = Long.MAX_VALUE;
            return false;
        }
        dueSince = Math.min(dueSince, now);
        if (demand.moreComing(now) && now - dueSince < delayBound.configured() / 2) {
            return false;
        }
        dueSince = Long.MAX_VALUE;
        offeringSince = now - offeredAt < offerPeriod ? offeringSince : now;
        // Even a lone writer runs an epoch now and then: that keeps the idle members current, and shows who is late.
        boolean epochDue = leftOut || now - offeringSince >= offerPeriod || writer.needsEpoch() || failures > 0;
        boolean mayOffer = !peerStarted && !fullRounds && !epochDue && certifier.started();
        if (mayOffer && offers.make(position(), demand.highestKnown(), writer, demand.busy(), now)) {
            shares.countRound();
            offeredAt = now;
        } else {
            begin(now);
        }
        return true;
    }

    private void begin(long now) {
        View known = demand.highestKnown();
        beganBusy = demand.busy();
        demand.learn(known);
        writer.epochStarted();
        Epoch started = new Epoch(cluster, me, number, fullRounds, endorser, validator::withStates, known);
        epoch = started;
        nonce = certifier.issueNonce();
        starvation.epochStarted(nonce, writer.showable().timestamp(), now);
        probation.epochStarted(number, now);
        rounds.begin(started, nonce, writer.show(), now);
    }

    private void finish(Epoch current, long now) {
        Position last = current.position();
        if (rounds.busyPeers(new Position(number, RoundMessage.COLLECT)) + (beganBusy ? 1 : 0) > 1) {
            // The offers of several members would conflict.
            offers.postpone(now);
            if (rounds.busyPeers(new Position(number, RoundMessage.PROPOSE)) > 0) {
                // A peer is about to start the next epoch, which takes a delay less if everyone starts it at once.
                demand.refresh(certifier.nextNonce());
            }
        }
        end(current, last.round() == RoundMessage.PROPOSE ? Status.Path.FAST : Status.Path.FULL, now);
        for (int peer = 0; peer < cluster.n(); peer++) {
            Position theirs = positions.of(peer);
            if (theirs.epoch() == last.epoch() && theirs.isPast(last)) {
                notifySkippedRound(peer);
            }
        }
    }

    private void end(Epoch current, Status.Path path, long now) {
        boolean certified = certifier.freshFor(nonce);
        stats.epochEnded(number, path, certified, endorser.floor(), now);
        validator.nextEpoch();
        shares.countEpoch();
        finished = current.position();
        offeredAt = Bounds.LONG_AGO;
        behindSince = Long.MAX_VALUE;
        epoch = null;
        number++;
        if (certified) {
            failures = 0;
            delayBound.ease();
        } else {
            demand.refresh(nonce);
            if (path != Status.Path.ABANDONED) {
                learnFromFailure(now);
            }
        }
        requestWait(now);
    }

    /** An epoch fails because δ is too short, or because it needed a member that was not waited for. */
    private void learnFromFailure(long now) {
        if (rounds.timedOut()) {
            delayBound.grow();
        }
        if (++failures > FAILURES_TOLERATED) {
            pausedUntil = now + delayBound.configured();
            for (int peer = 0; peer < cluster.n(); peer++) {
                if (!checks.muted(peer, now)) {
                    probation.recall(peer, now);
                }
            }
        }
    }

    /**
     * Asks everyone at once to wait for this member, when epochs go by and its operations are not answered. If that does not
     * help, it wishes for a patient epoch.
     */
    private void requestWait(long now) {
        long delta = delayBound.configured();
        chooser.setStarving(starvation.epochs() > FAILURES_TOLERATED
                && starvation.time(now) > Bounds.STARVATION * delta
                && demand.longestWait(now) > 0);
        if (demand.longestWait(now) > 8 * delta
                && now - waitRequestedAt > (Probation.WAIT_REQUEST_INTERVAL + 4) * delta) {
            waitRequestedAt = now;
            links.broadcast(new Ping(position(), Ping.Wish.WAIT));
        }
    }
}
