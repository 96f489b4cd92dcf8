package io.stillframe.internal.shares;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class SharesTest {
    private static final long MILLISECOND = 1_000_000;
    private static final long WINDOW = Budgets.DEFAULT.window();
    private static final Shares.Account BULK = Shares.Account.BULK;

    private final Shares shares = new Shares(4, 1, Budgets.DEFAULT, 25 * MILLISECOND);

    /** The work that member 3 gets done in ten seconds of asking for all it can, while some members are busy. */
    private long workOfAGreedyMember(int... busy) {
        for (long now = 0; now < 10_000 * MILLISECOND; now += MILLISECOND) {
            for (int member : busy) {
                shares.markBusy(member, now);
            }
            if (shares.request(BULK, 3, 3, now)) {
                shares.charge(BULK, 3, 3, WINDOW, now);
            }
        }
        return shares.workCaused(3);
    }

    @Test
    void aMemberMayHaveAllWhileNoOtherIsBusy() {
        assertEquals(10_000 * WINDOW, workOfAGreedyMember(3));
        assertEquals(List.of(), shares.heldBack(3, 10_000 * MILLISECOND));
    }

    @Test
    void whileAnotherIsBusyItGetsItsShareWhateverItSaysOfItself() {
        assertEquals(20.0 * Budgets.DEFAULT.perSecond(), (double) workOfAGreedyMember(0, 3), 4.0 * WINDOW);
        assertEquals(List.of(HoldReason.DATA), shares.heldBack(3, 10_000 * MILLISECOND));
    }

    @Test
    void noPeerCanEmptyTheAccountOfAnother() {
        shares.markBusy(0, 0);
        shares.charge(BULK, 3, 1, 100 * WINDOW, 0);
        assertFalse(shares.request(BULK, 3, 1, 0));
        assertTrue(shares.request(BULK, 1, 1, 0));
        assertTrue(shares.request(BULK, 2, 1, 0));
        assertTrue(shares.request(Shares.Account.ROUNDS, 3, 1, 0));
    }

    @Test
    void aStallFreesLargeTransfersButNotFrames() {
        shares.markBusy(0, 0);
        shares.charge(BULK, 3, 3, 100 * WINDOW, 0);
        shares.chargeFrames(3, 100 * WINDOW, 0);
        shares.setStalled(true);
        assertTrue(shares.request(BULK, 3, 3, 0));
        assertTrue(shares.frameDebt(3, 0) > 0);
    }

    @Test
    void aShareGrowsWithTheOthersWritesButNotWithItsOwn() {
        shares.markBusy(0, 0);
        shares.charge(BULK, 3, 3, 10 * WINDOW, 0);
        shares.countSmallWrite(3, 100 * WINDOW);
        assertFalse(shares.request(BULK, 3, 3, 0));
        shares.countSmallWrite(1, 20 * WINDOW);
        assertTrue(shares.request(BULK, 3, 3, 0));
    }
}
