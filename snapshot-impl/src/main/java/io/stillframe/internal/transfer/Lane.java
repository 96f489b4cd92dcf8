package io.stillframe.internal.transfer;

/** Each link carries at most one transfer in each lane, so that a large one never delays a round. */
public enum Lane {
    /** A small difference that a round waits for. */
    ROUNDS,
    /** A large state of the member that serves it. */
    OWN,
    /** A large state of another member. */
    RELAYED;

    public static Lane of(boolean bulk, int server, int owner) {
        return !bulk ? ROUNDS : server == owner ? OWN : RELAYED;
    }
}
