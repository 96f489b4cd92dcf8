package io.stillframe.internal.rounds;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class PositionsTest {
    private final Positions positions = new Positions(7, 2, 0);
    private long now;

    /** Members 1 to 6 say that they are in these epochs, and member 0 chooses. */
    private long choose(long mine, long... epochs) {
        for (int member = 1; member < 7; member++) {
            positions.report(member, new Position(epochs[member - 1], 1), now);
        }
        return positions.chooseEpoch(new Position(mine, Position.IDLE), now);
    }

    @Test
    void aMemberFollowsFPlusOneAndNotFLiars() {
        assertEquals(5, choose(5, 5, 5, 5, 5, 99, 99));
        assertEquals(41, choose(5, 5, 5, 5, 41, 99, 99));
    }

    @Test
    void aMemberThatWentBackWaitsForTheOthersWhoAreAhead() {
        assertEquals(41, choose(41, 6, 6, 6, 41, 41, 41));
        now += Bounds.SILENCE;
        assertEquals(6, choose(41, 6, 6, 6, 41, 41, 41));
        assertEquals(6, choose(6, 6, 6, 6, 41, 41, 41), "two liars and one correct member must not pull it forward");
        assertEquals(41, choose(6, 6, 6, 41, 41, 41, 41), "those who are still behind may all be liars");
    }
}
