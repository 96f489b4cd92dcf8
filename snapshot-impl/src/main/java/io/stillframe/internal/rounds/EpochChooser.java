package io.stillframe.internal.rounds;

/**
 * Keeps the correct members in one epoch. A member only ever moves forward, so liars cannot pull it to and fro.
 *
 * <p>It follows f + 1 peers that are ahead, as one of them is correct. Fewer may be liars, or correct members whose peers
 * have lost epochs in a restart. So all members then <i>leap</i> past them together, by Bracha's rule: a member joins the
 * wish of f + 1, and leaps when n - f wish it. If one correct member leaps, all do within two delays.
 *
 * <p>A leap lands in a {@linkplain Probation patient} epoch, so a member that starves wishes for one too. The others join
 * even a single wish, but only after a {@linkplain LeapRest rest}.
 */
public final class EpochChooser {
    private static final long NEVER = Long.MAX_VALUE;

    private final int f;
    private final int quorum;
    private final Positions positions;
    private final LeapRest rest;

    /** The epoch that each peer has last asked to leap to. */
    private final long[] wishes;

    private long wish;
    private long wishSentAt = Bounds.LONG_AGO;
    private Position mine = new Position(0, Position.IDLE);
    private long apartSince = NEVER;
    private boolean starving;

    public EpochChooser(int n, int f, Positions positions, DelayBound delayBound) {
        this.f = f;
        this.quorum = n - f;
        this.positions = positions;
        this.rest = new LeapRest(f, positions, delayBound);
        this.wishes = new long[n];
    }

    /** Where a leap from this epoch lands. */
    public static long leapFrom(long epoch) {
        return (epoch / Bounds.LEAP + 1) * Bounds.LEAP;
    }

    /** Whether leaps land in this epoch. */
    static boolean isLanding(long epoch) {
        return epoch > 0 && epoch % Bounds.LEAP == 0;
    }

    /** Says whether epochs are going by without serving this member. */
    public void setStarving(boolean starving) {
        this.starving = starving;
    }

    /** Notes that a peer wishes to leap from where it is. */
    public void noteWish(int peer, Position theirs) {
        wishes[peer] = leapFrom(theirs.epoch());
    }

    /** Chooses the epoch to move to; the present one if there is no need. */
    public long choose(Position position, long now) {
        long landing = leapFrom(position.epoch());
        apartSince = landing == leapFrom(mine.epoch()) ? apartSince : NEVER;
        rest.observe(mine, position, now);
        mine = position;
        // A member that is finishing an epoch has only to finish it to be in the next.
        long tolerated = mine.round() == Position.IDLE ? mine.epoch() : mine.epoch() + 1;
        int ahead = positions.count(now, peer -> positions.of(peer).epoch() > tolerated);
        if (ahead > f) {
            long reached = positions.reachedByOneCorrect(now);
            // A shorter jump must not put off the leap: liars can choose how far it goes, and so repeat it.
            if (reached >= landing) {
                rest.leapingTo(reached);
            }
            return reached;
        }
        // Those ahead wish too, as liars can delay the wish of a member that has just leapt.
        int behind = positions.count(now, peer -> positions.of(peer).epoch() + 1 < mine.epoch());
        apartSince = ahead == 0 && behind <= f ? NEVER : Math.min(apartSince, now);
        int willing = positions.count(
                now, peer -> Math.max(wishes[peer], positions.of(peer).epoch()) >= landing);
        boolean wanted = starving || willing > 0 || now - Bounds.SILENCE >= apartSince;
        if (wish != landing && (willing > f || (wanted && rest.isOver(mine.epoch(), now)))) {
            wish = landing;
            wishSentAt = Bounds.LONG_AGO;
        }
        if (wish == landing && willing + 1 >= quorum) {
            rest.leapingTo(landing);
            return landing;
        }
        return mine.epoch();
    }

    /** Says whether to tell the peers now that this member wishes to leap, and if so sets the next time. */
    public boolean takeWish(long now) {
        if (wish != leapFrom(mine.epoch()) || now - wishSentAt < Bounds.PING) {
            return false;
        }
        wishSentAt = now;
        return true;
    }
}
