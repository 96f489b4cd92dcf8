package io.stillframe.internal.rounds;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Whom a round waits for. A member that misses a deadline, or keeps arriving far behind the rest, goes on probation: it
 * is still heard and served, but nobody waits for it.
 *
 * <p>That is only a guess at who lies, as liars can make a correct member look late. So a probation ends early when it
 * seems to do harm, and in a <i>patient</i> epoch only a missed deadline counts. Liveness rests on the patient epochs in
 * which {@linkplain EpochChooser leaps} land: there all members wait for all.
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
        boolean missedDeadline;
    }

    private final int f;
    private final Positions positions;
    private final DelayBound delayBound;
    private final List<PeerState> members;
    private boolean patient;
    private boolean patientNext;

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

    /** Accounts for a round that waited {@code extra} for this member after it had a quorum, and {@code allowed} so much. */
    void arrived(int member, long allowed, long extra, long now) {
        PeerState peer = members.get(member);
        long excused = patient ? Math.min(extra, delayBound.patience()) : 0;
        peer.debt = Math.max(0, peer.debt + extra - excused - allowed);
        if (peer.debt > 3 * delayBound.delta()) {
            suspend(peer, false, now);
        }
    }

    /** Stops waiting for a member that has missed a deadline, or is faulty. */
    public void suspend(int member, long now) {
        suspend(members.get(member), true, now);
    }

    private void suspend(PeerState peer, boolean missedDeadline, long now) {
        if (!peer.awaited) {
            return;
        }
        boolean longAgo = now - peer.probationEnds > 2 * Bounds.LONGEST_PROBATION;
        peer.length = longAgo ? Bounds.FIRST_PROBATION : Math.min(2 * peer.length, Bounds.LONGEST_PROBATION);
        // A liar wastes a few δ each time that it is waited for, and failures can leave δ far above its setting.
        peer.probationEnds = now + Math.max(peer.length, WAIT_REQUEST_INTERVAL / 2 * delayBound.delta());
        peer.awaited = false;
        peer.missedDeadline = missedDeadline;
        peer.timesLate++;
    }

    /** Notes that a member is in step, which ends a probation that it has served. Of more than f on probation, one is correct. */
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
        endEarly(member, requestInterval(member), now);
    }

    /** Ends a probation early, as epochs are failing without the member. Waiting for it then costs nothing but time-outs. */
    public void recall(int member, long now) {
        long interval = members.get(member).missedDeadline ? WAIT_REQUEST_INTERVAL * delayBound.configured() : 0;
        patientNext |= endEarly(member, interval, now);
    }

    public void epochStarted(long epoch, long now) {
        patient = patientNext || EpochChooser.isLanding(epoch);
        patientNext = false;
        if (EpochChooser.isLanding(epoch)) {
            IntStream.range(0, members.size())
                    .filter(member -> positions.recent(member, now))
                    .forEach(this::readmit);
        }
    }

    /** One that is late again and again is granted less, but still twice within a deadline. */
    private long requestInterval(int member) {
        return Math.max(WAIT_REQUEST_INTERVAL * delayBound.delta(), members.get(member).length / 16);
    }

    private boolean endEarly(int member, long interval, long now) {
        PeerState peer = members.get(member);
        if (peer.awaited || !positions.recent(member, now) || now - peer.endedEarlyAt < interval) {
            return false;
        }
        peer.endedEarlyAt = now;
        readmit(member);
        return true;
    }

    private void readmit(int member) {
        members.get(member).awaited = true;
        members.get(member).debt = 0;
    }
}
