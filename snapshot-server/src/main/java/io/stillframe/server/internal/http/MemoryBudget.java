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
        if (!tryTake(bytes)) {
            throw new Problem(429, "too many large requests and replies are in flight");
        }
    }

    boolean tryTake(long bytes) {
        boolean fits = used + bytes <= limit;
        used += fits ? bytes : 0;
        return fits;
    }

    void release(long bytes) {
        used -= bytes;
    }
}
