package io.stillframe.internal.rounds;

import java.util.List;
import java.util.stream.Stream;

/**
 * Whom a round waits for. A member that misses a deadline, or keeps arriving far behind the rest, goes on probation: it
 * is still heard and served, but nobody waits for it. If more than f are on probation, one is correct, so any that is
 * in step is taken back, as often as it could ask for that.
 */
public final class Probation {
    /** A request to be waited for is granted at most once in this many δ, which bounds the time that a liar can waste. */
    public static final int WAIT_REQUEST_INTERVAL = 20;

    private static final class PeerState {
        boolean awaited = true;
        long debt;
        long length;
        long probationEnds = Bounds.LONG_AGO;
        long endedEarlyAt = Bounds.LONG_AGO;
        long timesLate;

        /** Lateness that is excused, after a probation was ended early: how much, and for how many more epochs. */
        long excuse;

        int excusedEpochs;
        boolean recalled;
        long nextExcuseAt = Bounds.LONG_AGO;
    }

    private final int f;
    private final Positions positions;
    private final DelayBound delayBound;
    private final List<PeerState> members;

    public Probation(int n, int f, Positions positions, DelayBound delayBound) {
        this.f = f;
        this.positions = positions;
        this.delayBound = delayBound;
        this.members = Stream.generate(PeerState::new).limit(n).toList();
    }

    public boolean awaits(int member) {
        return members.get(member).awaited;
    }

    public long timesLate(int member) {
        return members.get(member).timesLate;
    }

    /**
     * Accounts for a round that took {@code useful} to reach a quorum and then waited {@code extra} for this member. A
     * member may so double the time that rounds take, but no more.
     */
    void arrived(int member, long useful, long extra, long now) {
        PeerState peer = members.get(member);
        if (peer.excusedEpochs > 0 && extra <= peer.excuse) {
            peer.excuse -= extra;
            // The time until the next excuse is for useful work.
            peer.nextExcuseAt += extra;
            return;
        }
        // A long round earns little: it may be long because this same member is holding up somebody else.
        peer.debt = Math.max(0, peer.debt + extra - Math.min(useful, delayBound.delta() / 4));
        if (peer.debt > 3 * delayBound.delta()) {
            suspend(member, now);
        }
    }

    /** Stops waiting for a member. */
    public void suspend(int member, long now) {
        PeerState peer = members.get(member);
        if (!peer.awaited) {
            return;
        }

        boolean longAgo = now - peer.probationEnds > 2 * Bounds.LONGEST_PROBATION;
        peer.length = longAgo ? Bounds.FIRST_PROBATION : Math.min(2 * peer.length, Bounds.LONGEST_PROBATION);
        // A liar wastes a few δ each time that it is waited for, and failures can leave δ far above its setting.
        peer.probationEnds = now + Math.max(peer.length, WAIT_REQUEST_INTERVAL / 2 * delayBound.delta());
        peer.awaited = false;
        peer.excusedEpochs = 0;
        peer.timesLate++;
    }

    /** Notes that a member is in step, which ends a probation that it has served. */
    public void markInStep(int member, long now) {
        if (awaits(member)) {
            return;
        }
        if (now >= members.get(member).probationEnds) {
            readmit(member);
        } else if (members.stream().filter(peer -> !peer.awaited).count() > f) {
            endEarly(member, requestInterval(member), now);
        }
    }

    /** Ends a probation early, as the member says that its operations are starving. */
    public void grantWait(int member, long now) {
        PeerState peer = members.get(member);
        if (endEarly(member, requestInterval(member), now) && now >= peer.nextExcuseAt) {
            peer.nextExcuseAt = now + Bounds.EXCUSE_INTERVAL;
            // The rest of this epoch, and a whole one.
            excuse(peer, 2, false);
        }
    }

    /** Ends a probation early, as epochs are failing without the member. */
    public void recall(int member, long now) {
        if (endEarly(member, WAIT_REQUEST_INTERVAL * delayBound.configured(), now)) {
            // In one of these, a correct member's vote comes first.
            excuse(members.get(member), f + 1, true);
        }
    }

    public void epochEnded(boolean certified) {
        for (PeerState peer : members) {
            peer.excusedEpochs = certified && peer.recalled ? 0 : Math.max(0, peer.excusedEpochs - 1);
        }
    }

    /** One that is late again and again is granted less, but still twice within a deadline. */
    private long requestInterval(int member) {
        return Math.max(WAIT_REQUEST_INTERVAL * delayBound.delta(), members.get(member).length / 16);
    }

    /** Liars can hold up a correct member in each round, which must not send it back before it has been of use. */
    private void excuse(PeerState peer, int epochs, boolean recalled) {
        peer.excuse = Bounds.EXCUSE * delayBound.configured();
        peer.excusedEpochs = epochs;
        peer.recalled = recalled;
    }

    private boolean endEarly(int member, long interval, long now) {
        PeerState peer = members.get(member);
        if (!peer.awaited && positions.recent(member, now) && now - peer.endedEarlyAt >= interval) {
            peer.endedEarlyAt = now;
            readmit(member);
            return true;
        }
        return false;
    }

    private void readmit(int member) {
        members.get(member).awaited = true;
        members.get(member).debt = 0;
    }
}
