package io.stillframe.internal.rounds;

import static io.stillframe.internal.rounds.Bounds.LEAP;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EpochChooserTest {
    private final Positions positions = new Positions(7, 2, 0);
    private final EpochChooser chooser =
            new EpochChooser(7, 2, positions, new DelayBound(Duration.ofMillis(25), Duration.ofSeconds(5)));
    private long now;

    /** Members 1 to 6 say that they are in these epochs, and member 0 chooses. */
    private long choose(long mine, long... epochs) {
        for (int member = 1; member < 7; member++) {
            positions.report(member, new Position(epochs[member - 1], 1), now);
        }
        return chooser.choose(new Position(mine, Position.IDLE), now);
    }

    private void wish(int... members) {
        for (int member : members) {
            chooser.noteWish(member, positions.of(member));
        }
    }

    @Test
    void aMemberFollowsFPlusOneAndNotFLiars() {
        assertEquals(5, choose(5, 5, 5, 5, 5, 99, 99));
        assertEquals(41, choose(5, 5, 5, 5, 41, 99, 99));
    }

    @Test
    void itNeverGoesBack() {
        assertEquals(41, choose(41, 6, 6, 6, 6, 6, 6));
        now += 10 * Bounds.SILENCE;
        assertEquals(41, choose(41, 6, 6, 6, 6, 6, 6));
    }

    @Test
    void itWishesToLeapWhileFPlusOneStayBehind() {
        choose(41, 6, 6, 6, 41, 41, 41);
        assertFalse(chooser.takeWish(now));
        now += Bounds.SILENCE;
        choose(41, 6, 6, 6, 41, 41, 41);
        assertTrue(chooser.takeWish(now));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void itJoinsOneWishOrMakesItsOwnOnlyAfterARestOfTwiceThePatientEpoch(boolean starving) {
        for (long epoch : new long[] {6, LEAP}) {
            choose(epoch, epoch, epoch, epoch, epoch, epoch, epoch);
        }
        now += Bounds.SILENCE;
        long later = LEAP + 9;
        choose(later, later, later, later, later, later, later);
        if (starving) {
            chooser.setStarving(true);
        } else {
            wish(6);
        }
        now += 2 * Bounds.SILENCE - 1;
        choose(later, later, later, later, later, later, later);
        assertFalse(chooser.takeWish(now));

        now++;
        choose(later, later, later, later, later, later, later);
        assertTrue(chooser.takeWish(now));
    }

    @Test
    void itWishesToLeapWhileOnePeerStaysAhead() {
        choose(6, 6, 6, 6, 6, 6, 41);
        assertFalse(chooser.takeWish(now));
        now += Bounds.SILENCE;
        assertEquals(6, choose(6, 6, 6, 6, 6, 6, 41));
        assertTrue(chooser.takeWish(now));
        assertFalse(chooser.takeWish(now));
        assertTrue(chooser.takeWish(now + Bounds.PING));
    }

    @Test
    void itJoinsTheWishOfFPlusOneAndLeapsWithAQuorum() {
        choose(LEAP, LEAP, LEAP, LEAP, LEAP, LEAP, LEAP);
        wish(5, 6);
        assertEquals(LEAP, choose(LEAP, LEAP, LEAP, LEAP, LEAP, LEAP, LEAP));
        assertFalse(chooser.takeWish(now), "it has only just leapt");
        wish(4);
        assertEquals(LEAP, choose(LEAP, LEAP, LEAP, LEAP, LEAP, LEAP, LEAP));
        assertTrue(chooser.takeWish(now));
        assertEquals(
                2 * LEAP, choose(LEAP, LEAP, LEAP, 2 * LEAP, LEAP, LEAP, LEAP), "a peer that has leapt counts too");
    }

    @Test
    void leapsLeaveTimeForEpochsHoweverSlowTheyAre() {
        assertEquals(LEAP, choose(6, 6, 6, 6, LEAP, LEAP, LEAP));
        for (long epoch = LEAP; epoch <= LEAP + 3; epoch++) {
            assertFalse(chooser.takeWish(now));
            now += 2 * Bounds.SILENCE;
            choose(epoch, epoch, epoch, epoch, epoch, 9 * LEAP, 9 * LEAP);
        }
        assertTrue(chooser.takeWish(now));
    }
}
