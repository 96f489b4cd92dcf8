package io.stillframe.internal.shares;

import io.stillframe.internal.rounds.Bounds;

/** When any member, or any other than a given one, last did something. */
final class LastSeen {
    private int latest;
    private long latestAt = Bounds.LONG_AGO;

    /** For any member other than {@link #latest}. */
    private long otherAt = Bounds.LONG_AGO;

    void mark(int member, long now) {
        if (member != latest) {
            otherAt = latestAt;
            latest = member;
        }
        latestAt = now;
    }

    long latest() {
        return latestAt;
    }

    long apartFrom(int member) {
        return member == latest ? otherAt : latestAt;
    }
}
