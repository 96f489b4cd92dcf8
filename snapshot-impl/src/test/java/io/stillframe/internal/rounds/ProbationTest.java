package io.stillframe.internal.rounds;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a slow liar can waste is a few δ at a time, so the pauses between its chances must grow along with δ. */
class ProbationTest {
    private static final long SECOND = 1_000_000_000;
    private static final int LATE = 3;

    private final Positions positions = new Positions(4, 1, 0);
    private final DelayBound patience = new DelayBound(Duration.ofMillis(25), Duration.ofSeconds(32));
    private final Probation attendance = new Probation(4, 1, positions, patience);

    @BeforeEach
    void afterManyFailedEpochsAMemberIsLateTwice() {
        while (patience.delta() < SECOND) {
            patience.grow();
        }
        attendance.suspend(LATE, 0);
        attendance.hearPlea(LATE, heardAt(0));
        assertTrue(attendance.awaits(LATE));
        attendance.suspend(LATE, 0);
    }

    private long heardAt(long now) {
        positions.report(LATE, new Position(1, 1), now);
        return now;
    }

    @Test
    void itIsNotWaitedForAgainUntilManyDeltaHavePassed() {
        attendance.hearPlea(LATE, heardAt(5 * SECOND));
        attendance.keptUp(LATE, 5 * SECOND);
        assertFalse(attendance.awaits(LATE));
        attendance.keptUp(LATE, 10 * SECOND);
        assertTrue(attendance.awaits(LATE));
    }

    @Test
    void unlessEpochsFailWithoutIt() {
        attendance.recall(LATE, heardAt(SECOND));
        assertTrue(attendance.awaits(LATE));
    }

    @Test
    void holdingUpOneMemberAfterAnotherEarnsNoCredit() {
        long stall = 2 * patience.delta();
        for (int round = 0; round < 15; round++) {
            boolean myTurn = round % 5 == 0;
            attendance.arrived(2, myTurn ? 0 : stall, myTurn ? stall : 0, 0);
        }

        assertFalse(attendance.awaits(2));
    }

    @Test
    void deltaStopsGrowingWellWithinTheDeadline() {
        patience.grow();

        assertEquals(SECOND, patience.delta());
    }

    @Test
    void aMemberThatIsIgnoredIsNeverWaitedForInPlaceOfALateOne() {
        attendance.convict(3, 0);
        attendance.suspend(1, 1);

        assertFalse(attendance.awaits(3));
        assertTrue(attendance.awaits(1));
    }
}
