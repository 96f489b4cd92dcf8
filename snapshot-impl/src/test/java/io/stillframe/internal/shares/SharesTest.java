package io.stillframe.internal.shares;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.rounds.Bounds;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SharesTest {
    private static final long MILLISECOND = 1_000_000;
    private static final long WINDOW = Budgets.DEFAULT.window();
    private static final Shares.Account BULK = Shares.Account.BULK;

    private final Shares shares = new Shares(4, 1, Budgets.DEFAULT, 25 * MILLISECOND);

    /** The work that member 3 gets done in ten seconds of asking for all it can, while some members are busy. */
    private long workOfAGreedyMember(int... busy) {
        return workOnALink(BULK, 3, 1, busy);
    }

    private long workOnALink(Shares.Account account, int link, int slowness, int... busy) {
        for (long now = 0; now < 10_000 * MILLISECOND; now += MILLISECOND) {
            for (int member : busy) {
                shares.markBusy(member, now);
            }
            if (shares.request(account, link, 3, now)) {
                shares.charge(account, link, 3, WINDOW, now);
                shares.timeStep(slowness * Bounds.WINDOW_TIME, now);
            }
        }
        return shares.workCaused(link);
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

    @ParameterizedTest
    @CsvSource({"BULK, 3, 2, 44", "BULK, 3, 100, 24", "ROUNDS, 3, 100, 24", "ROUNDS, 2, 100, 84"})
    void aSlowMemberShrinksItsSharesExceptForPassingOn(Shares.Account account, int link, int slowness, int windows) {
        assertEquals(windows, (double) workOnALink(account, link, slowness, 0) / WINDOW, 3);
    }

    @Test
    void slownessIgnoresSmallStepsAndServingAndFades() {
        shares.markBusy(0, 0);
        shares.charge(BULK, 3, 3, WINDOW / 100, 0);
        shares.charge(Shares.Account.SERVING_BULK, 3, 3, WINDOW, 0);
        shares.timeStep(1000 * MILLISECOND, 0);
        assertEquals(1, shares.partLeft());

        shares.charge(BULK, 3, 3, 4 * WINDOW, 0);
        shares.timeStep(1000 * MILLISECOND, 0);
        assertEquals(0.25, shares.partLeft());

        shares.markBusy(0, 41_000 * MILLISECOND);
        shares.timeStep(0, 41_000 * MILLISECOND);
        assertEquals(1, shares.partLeft());
    }
}
