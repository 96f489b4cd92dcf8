package io.stillframe.internal.epoch;

import io.stillframe.internal.safety.Certifier;

/** Measures how long ago this member began the first epoch whose nonce or own stamp is not yet certified. */
final class Starvation {
    private final int me;
    private final Certifier certifier;

    private long nonce;
    private long timestamp;
    private long since;
    private int epochs;

    Starvation(int me, Certifier certifier) {
        this.me = me;
        this.certifier = certifier;
    }

    void epochStarted(long newNonce, long newTimestamp, long now) {
        if (served()) {
            nonce = newNonce;
            timestamp = newTimestamp;
            since = now;
            epochs = 0;
        }
        epochs++;
    }

    long time(long now) {
        return served() ? 0 : now - since;
    }

    /** How many epochs it has begun in that time. */
    int epochs() {
        return served() ? 0 : epochs;
    }

    private boolean served() {
        return certifier.freshFor(nonce) && certifier.view().stamp(me).timestamp() >= timestamp;
    }
}
