package io.stillframe.internal.rounds;

import java.util.BitSet;
import java.util.function.IntPredicate;

/**
 * Decides when a round is over. That is at the first of:
 *
 * <ol>
 *   <li>n - f members are heard, and so is every member that is waited for;
 *   <li>3δ after n - f were heard;
 *   <li>δ after f + 1 members were seen past it.
 * </ol>
 *
 * <p>So rounds run at the speed of the network, no two clocks are compared, and f members can neither rush nor stall
 * the others. The waits differ {@linkplain DelayBound#waitAfterQuorum where a leap lands}.
 */
public final class RoundCloser {
    private static final long NOT_YET = Long.MAX_VALUE;

    private final int n;
    private final int quorum;
    private final Positions positions;
    private final Probation probation;
    private final DelayBound delayBound;

    private final BitSet missing = new BitSet();
    private final BitSet afterQuorum = new BitSet();
    private Position position = new Position(0, Position.IDLE);
    private long openedAt;
    private long halfAt;
    private long quorumAt;
    private long leftBehindAt;
    private boolean timedOut;
    private long askAt;

    public RoundCloser(int n, int f, Positions positions, Probation probation, DelayBound delayBound) {
        this.n = n;
        this.quorum = n - f;
        this.positions = positions;
        this.probation = probation;
        this.delayBound = delayBound;
    }

    /** Starts to time a round, once this member has sent its own message. */
    public void open(Position round, long now) {
        position = round;
        openedAt = now;
        halfAt = NOT_YET;
        quorumAt = NOT_YET;
        leftBehindAt = NOT_YET;
        timedOut = false;
        askAt = now + delayBound.delta();
        missing.set(0, n);
        afterQuorum.clear();
    }

    /**
     * Closes the round if it is over, given who has been heard, and says whether it did. It then records who was late.
     *
     * @param heldBack the members whose message is being delayed on purpose, and so is not waited for
     */
    public boolean tryClose(IntPredicate heard, IntPredicate heldBack, long now) {
        boolean awaitedAreHeard = true;
        for (int member = missing.nextSetBit(0); member >= 0; member = missing.nextSetBit(member + 1)) {
            if (heard.test(member)) {
                missing.clear(member);
            } else {
                awaitedAreHeard &= !probation.awaits(member) || heldBack.test(member);
            }
        }
        if (halfAt == NOT_YET && 2 * missing.cardinality() <= n) {
            halfAt = now;
        }
        if (quorumAt == NOT_YET && n - missing.cardinality() >= quorum) {
            quorumAt = now;
        }
        if (leftBehindAt == NOT_YET && positions.leftBehind(position, now)) {
            leftBehindAt = now;
        }
        boolean complete = hasQuorum() && awaitedAreHeard;
        timedOut = !complete && isTimeUp(now);
        if (hasQuorum() && (complete || timedOut)) {
            settle(now);
        } else if (hasQuorum()) {
            afterQuorum.clear();
            afterQuorum.or(missing);
        }
        return complete || timedOut;
    }

    private boolean isTimeUp(long now) {
        long epoch = position.epoch();
        return now - delayBound.waitAfterQuorum(epoch) >= quorumAt
                || now - delayBound.waitWhenBehind(epoch) >= leftBehindAt;
    }

    /**
     * How long a peer may keep this member waiting after the quorum: as long again, within limits. A liar can itself delay the
     * quorum, by holding up one other member. To delay half of them it must hold up more than it then earns from.
     */
    private long allowedLateness() {
        long delta = delayBound.delta();
        return Math.max(Math.min(quorumAt - openedAt, delta / 8), Math.min(halfAt - openedAt, delta / 4));
    }

    private void settle(long now) {
        long allowed = allowedLateness();
        BitSet absent = new BitSet();
        for (int member = 0; member < n; member++) {
            if (missing.get(member)) {
                absent.set(member, probation.awaits(member));
            } else if (probation.awaits(member)) {
                probation.arrived(member, allowed, afterQuorum.get(member) ? now - quorumAt : 0, now);
            }
        }
        absent.stream().forEach(member -> probation.suspend(member, now));
    }

    /** Says whether to ask the missing members again now, and if so sets the next time: after δ, then less often. */
    public boolean takeReminder(long now) {
        if (now < askAt) {
            return false;
        }
        askAt = now + Math.max(delayBound.delta(), Math.min((now - openedAt) / 2, Bounds.ASK_AGAIN));
        return true;
    }

    /** For how long the round has lacked a quorum; 0 once it has one. */
    public long timeWithoutQuorum(long now) {
        return hasQuorum() ? 0 : now - openedAt;
    }

    /** The members not yet heard. The caller must not change it. */
    public BitSet missing() {
        return missing;
    }

    /** Whether the round that has just closed ran out of time. */
    public boolean timedOut() {
        return timedOut;
    }

    private boolean hasQuorum() {
        return quorumAt != NOT_YET;
    }
}
