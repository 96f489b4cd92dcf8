package io.stillframe.internal.epoch;

import io.stillframe.internal.rounds.Bounds;

/**
 * Waits a moment for the clients that were just answered. Many send their next operation at once. If it just misses an
 * epoch, it waits for that whole epoch and then needs another, with its own signatures and syncs. Waiting stops while
 * clients do not come back, and a lone client never waits.
 */
final class ReturningClients {
    private static final int MOST_TRUST = 3;
    private static final int ENOUGH_TRUST = 2;

    /** Rises when three in four clients come back in time, and falls when fewer do. */
    private int trust = ENOUGH_TRUST;

    private int answered;
    private int back;
    private long answeredAt = Bounds.LONG_AGO;
    private long lastEventAt = Bounds.LONG_AGO;
    private long longestPause;

    /** Notes that operations were answered, the last of which had taken so long. */
    void answered(int count, long took, long now) {
        if (answered > 0) {
            trust = 4 * back >= 3 * answered ? Math.min(trust + 1, MOST_TRUST) : Math.max(trust - 1, 0);
        }
        answered = count;
        back = 0;
        answeredAt = now;
        lastEventAt = now;
        // The longer an epoch takes, the more it costs to miss one.
        longestPause = Math.max(Bounds.GATHER_PAUSE, took / 2);
    }

    void arrived(long now) {
        if (stillComing(now)) {
            back++;
            lastEventAt = now;
        }
    }

    /** Whether more operations are about to come. */
    boolean expected(long now) {
        return trust >= ENOUGH_TRUST && stillComing(now);
    }

    private boolean stillComing(long now) {
        return back < answered && now - answeredAt < Bounds.GATHER && now - lastEventAt < longestPause;
    }
}
