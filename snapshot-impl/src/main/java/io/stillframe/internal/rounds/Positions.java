package io.stillframe.internal.rounds;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Where the other members last said that they were. Any f of them may be lying. */
public final class Positions {
    private final int me;
    private final int f;
    private final Position[] positions;
    private final long[] heardAt;

    public Positions(int n, int f, int me) {
        this.me = me;
        this.f = f;
        positions = new Position[n];
        heardAt = new long[n];
        Arrays.fill(positions, new Position(0, Position.IDLE));
        Arrays.fill(heardAt, Bounds.LONG_AGO);
    }

    /** Notes a member's word. The latest counts, not the highest, since a restarted member may have lost epochs. */
    public void report(int member, Position position, long now) {
        Position known = positions[member];
        boolean overtaken = known.epoch() == position.epoch() && known.isPast(position) && recent(member, now);
        if (!overtaken) {
            positions[member] = position;
            heardAt[member] = now;
        }
    }

    public Position of(int member) {
        return positions[member];
    }

    /** When the member was last heard, or {@link Bounds#LONG_AGO}. */
    public long heardAt(int member) {
        return heardAt[member];
    }

    public boolean recent(int member, long now) {
        return now - heardAt[member] < Bounds.SILENCE;
    }

    /** Whether the member has just left this position behind. One that claims to be epochs ahead is simply absent. */
    public boolean passed(int member, Position position) {
        return positions[member].isPast(position) && positions[member].epoch() <= position.epoch() + 1;
    }

    /** Whether f + 1 members, and so a correct one, are past this position. */
    public boolean leftBehind(Position position, long now) {
        return count(now, member -> positions[member].isPast(position)) > f;
    }

    /** Whether some member has started this epoch or the next. */
    public boolean anyStarted(long epoch, long now) {
        return count(
                        now,
                        member -> positions[member].round() != Position.IDLE
                                && passed(member, new Position(epoch, Position.IDLE)))
                > 0;
    }

    /** The (f + 1)-th highest epoch of the members that were heard lately, of whom there must be so many. */
    long reachedByOneCorrect(long now) {
        long[] epochs = IntStream.range(0, positions.length)
                .filter(member -> member != me && recent(member, now))
                .mapToLong(member -> positions[member].epoch())
                .sorted()
                .toArray();
        return epochs[epochs.length - 1 - f];
    }

    /** How many of the members that were heard lately pass a test. */
    int count(long now, IntPredicate test) {
        int count = 0;
        for (int member = 0; member < positions.length; member++) {
            if (member != me && recent(member, now) && test.test(member)) {
                count++;
            }
        }
        return count;
    }
}
