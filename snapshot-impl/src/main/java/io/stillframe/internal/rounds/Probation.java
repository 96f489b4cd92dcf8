package io.stillframe.internal.rounds;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Whom a round waits for. A member that misses a deadline, or keeps arriving far behind the rest, goes on probation: it
 * is still heard and served, but nobody waits for it. At most f are on probation at once.
 */
public final class Probation {
    /** A plea is granted at most once in this many δ, which bounds the time that a liar can waste by pleading. */
    public static final int PLEA_INTERVAL = 20;

    private static final class Standing {
        boolean awaited = true;
        long debt;
        long probation;
        long probationEnds = Bounds.LONG_AGO;
        long pardonedAt = Bounds.LONG_AGO;
        long timesLate;
        long convictedUntil = Bounds.LONG_AGO;
    }

    private final int f;
    private final Positions positions;
    private final DelayBound patience;
    private final List<Standing> standings;

    public Probation(int n, int f, Positions positions, DelayBound patience) {
        this.f = f;
        this.positions = positions;
        this.patience = patience;
        this.standings = Stream.generate(Standing::new).limit(n).toList();
    }

    public boolean awaits(int member) {
        return standings.get(member).awaited;
    }

    public long timesLate(int member) {
        return standings.get(member).timesLate;
    }

    /**
     * Accounts for a round that took {@code useful} to reach a quorum and then waited {@code extra} for this member. A
     * member may so double the time that rounds take, but no more.
     */
    void arrived(int member, long useful, long extra, long now) {
        Standing standing = standings.get(member);
        // A long round earns little: it may be long because this same member is holding up somebody else.
        standing.debt = Math.max(0, standing.debt + extra - Math.min(useful, patience.delta() / 4));
        if (standing.debt > 3 * patience.delta()) {
            suspend(member, now);
        }
    }

    /** Stops waiting for a member that has shown itself faulty, for at least as long as it is ignored. */
    public void convict(int member, long now) {
        standings.get(member).convictedUntil = now + Bounds.MUTE;
        suspend(member, now);
    }

    /** Stops waiting for a member. */
    void suspend(int member, long now) {
        Standing standing = standings.get(member);
        if (!standing.awaited) {
            return;
        }
        if (standings.stream().filter(other -> !other.awaited).count() == f) {
            // One of these f + 1 is correct; the likeliest is the one heard last.
            Optional<Integer> likeliest = IntStream.range(0, standings.size())
                    .filter(other -> !awaits(other) && now >= standings.get(other).convictedUntil)
                    .boxed()
                    .max(Comparator.comparingLong(positions::heardAt));
            if (likeliest.isEmpty()) {
                return;
            }
            readmit(likeliest.get());
        }
        boolean reformed = now - standing.probationEnds > 2 * Bounds.LONGEST_PROBATION;
        standing.probation =
                reformed ? Bounds.FIRST_PROBATION : Math.min(2 * standing.probation, Bounds.LONGEST_PROBATION);
        // A liar wastes a few δ each time that it is waited for, and failures can leave δ far above its setting.
        standing.probationEnds = now + Math.max(standing.probation, PLEA_INTERVAL / 2 * patience.delta());
        standing.awaited = false;
        standing.timesLate++;
    }

    /** Notes that a member is in step, which ends a probation that it has served. */
    public void keptUp(int member, long now) {
        if (!awaits(member) && now >= standings.get(member).probationEnds) {
            readmit(member);
        }
    }

    /** Ends a probation early, as the member says that its operations are starving. */
    public void hearPlea(int member, long now) {
        pardon(member, PLEA_INTERVAL * patience.delta(), now);
    }

    /** Ends a probation early, as epochs are failing without the member. */
    public void recall(int member, long now) {
        pardon(member, PLEA_INTERVAL * patience.configured(), now);
    }

    private void pardon(int member, long interval, long now) {
        Standing standing = standings.get(member);
        if (!standing.awaited && positions.recent(member, now) && now - standing.pardonedAt >= interval) {
            standing.pardonedAt = now;
            readmit(member);
        }
    }

    private void readmit(int member) {
        standings.get(member).awaited = true;
        standings.get(member).debt = 0;
    }
}
