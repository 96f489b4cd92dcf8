package io.stillframe.internal.rounds;

/** How much work one peer may still cause. It starts full, and may be overdrawn once. */
public final class TokenBucket {
    private final long capacity;
    private final double perNano;
    private double balance;
    private long updated = Bounds.LONG_AGO;

    public TokenBucket(long capacity, long perSecond) {
        this.capacity = capacity;
        this.perNano = perSecond / 1e9;
    }

    /** Adds what has been earned by now. */
    public TokenBucket refill(long now) {
        balance = Math.min((double) capacity, balance + (now - updated) * perNano);
        updated = now;
        return this;
    }

    public boolean hasTokens() {
        return balance > 0;
    }

    public void spend(long amount) {
        balance -= (double) amount;
    }

    public void grant(long amount) {
        balance += (double) amount;
    }
}
