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
    private final DelayBound delayBound = new DelayBound(Duration.ofMillis(25), Duration.ofSeconds(32));
    private final Probation probation = new Probation(4, 1, positions, delayBound);

    @BeforeEach
    void afterManyFailedEpochsAMemberIsLateTwice() {
        while (delayBound.delta() < SECOND) {
            delayBound.grow();
        }
        probation.suspend(LATE, 0);
        probation.grantWait(LATE, heardAt(0));
        assertTrue(probation.awaits(LATE));
        probation.suspend(LATE, 0);
    }

    private long heardAt(long now) {
        positions.report(LATE, new Position(1, 1), now);
        return now;
    }

    @Test
    void itIsNotWaitedForAgainUntilManyDeltaHavePassed() {
        probation.grantWait(LATE, heardAt(5 * SECOND));
        probation.markInStep(LATE, 5 * SECOND);
        assertFalse(probation.awaits(LATE));
        probation.markInStep(LATE, 10 * SECOND);
        assertTrue(probation.awaits(LATE));
    }

    @Test
    void unlessEpochsFailWithoutIt() {
        probation.recall(LATE, heardAt(SECOND));
        assertTrue(probation.awaits(LATE));
    }

    @Test
    void oneThatWasOnlySlowIsRecalledAtOnceAndGetsOnePatientEpoch() {
        probation.recall(LATE, heardAt(SECOND));
        probation.arrived(LATE, 0, 4 * SECOND, SECOND);
        assertFalse(probation.awaits(LATE));

        probation.recall(LATE, SECOND);
        probation.epochStarted(7, SECOND);
        arriveJustInTime(100);
        assertTrue(probation.awaits(LATE));
        probation.epochStarted(8, SECOND);
        arriveJustInTime(100);
        assertFalse(probation.awaits(LATE));
    }

    @Test
    void afterALeapAllThatAreHeardAreWaitedForButOnlyWithinTheConfiguredDelta() {
        probation.suspend(1, 0);
        probation.epochStarted(Bounds.LEAP, heardAt(SECOND));
        assertFalse(probation.awaits(1));
        arriveJustInTime(100);
        assertTrue(probation.awaits(LATE));

        probation.arrived(LATE, 0, 2 * SECOND, SECOND);
        probation.arrived(LATE, 0, 2 * SECOND, SECOND);
        assertFalse(probation.awaits(LATE));
    }

    @Test
    void aPatientEpochExcusesNoMoreThanTheDeadlineHasRoomFor() {
        DelayBound distant = new DelayBound(Duration.ofMillis(200), Duration.ofSeconds(5));
        Probation patient = new Probation(4, 1, positions, distant);
        patient.epochStarted(Bounds.LEAP, heardAt(0));
        patient.arrived(LATE, 0, 5 * distant.configured(), 0);

        assertFalse(patient.awaits(LATE));
    }

    private void arriveJustInTime(int rounds) {
        for (int round = 0; round < rounds; round++) {
            probation.arrived(LATE, 0, 3 * delayBound.configured(), SECOND);
        }
    }

    @Test
    void deltaStopsGrowingWellWithinTheDeadline() {
        delayBound.grow();

        assertEquals(SECOND, delayBound.delta());
    }

    @Test
    void withMoreThanFOnProbationOneThatIsInStepIsTakenBackButNotAgainAndAgain() {
        probation.suspend(1, 0);
        assertFalse(probation.awaits(LATE) || probation.awaits(1));

        positions.report(1, new Position(1, 1), 0);
        probation.markInStep(1, 0);
        assertTrue(probation.awaits(1));

        probation.suspend(1, 0);
        probation.markInStep(1, 0);
        assertFalse(probation.awaits(1));
    }
}
