package io.stillframe.server.internal.http;

/** The bytes that all connections together hold in memory. */
final class MemoryBudget {
    private final long limit;
    private long used;

    MemoryBudget(long limit) {
        this.limit = limit;
    }

    /** Takes some bytes, or throws a {@link Problem}. */
    void take(long bytes) {
        if (used + bytes > limit) {
            throw new Problem(429, "too many large requests and replies are in flight");
        }
        used += bytes;
    }

    void release(long bytes) {
        used -= bytes;
    }
}
