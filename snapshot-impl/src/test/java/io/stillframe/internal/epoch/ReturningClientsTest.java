package io.stillframe.internal.epoch;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.rounds.Bounds;
import org.junit.jupiter.api.Test;

class ReturningClientsTest {
    private static final long MILLISECOND = 1_000_000;

    private final ReturningClients clients = new ReturningClients();

    @Test
    void theWaitEndsWhenAllAreBack() {
        clients.answered(2, MILLISECOND, 0);
        clients.arrived(1);
        assertTrue(clients.expected(1));
        clients.arrived(2);
        assertFalse(clients.expected(2));
    }

    @Test
    void aPauseEndsTheWaitLaterAfterALongEpoch() {
        clients.answered(2, MILLISECOND, 0);
        assertFalse(clients.expected(Bounds.GATHER_PAUSE));

        ReturningClients distant = new ReturningClients();
        distant.answered(2, 40 * MILLISECOND, 0);
        assertTrue(distant.expected(Bounds.GATHER - 1));
        assertFalse(distant.expected(Bounds.GATHER));
    }

    @Test
    void clientsThatStayAwayAreNotWaitedForUntilTheyComeBackAgain() {
        for (int second = 0; second < 4; second++) {
            clients.answered(2, MILLISECOND, second * 1000L * MILLISECOND);
        }
        long now = 3000 * MILLISECOND;
        for (int batch = 0; batch < 2; batch++) {
            assertFalse(clients.expected(now));
            clients.arrived(now);
            clients.arrived(now);
            now += MILLISECOND;
            clients.answered(2, MILLISECOND, now);
        }
        assertTrue(clients.expected(now));
    }
}
