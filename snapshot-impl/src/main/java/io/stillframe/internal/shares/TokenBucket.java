package io.stillframe.internal.shares;

/** How much work someone may still cause. It starts full, and may be overdrawn. */
final class TokenBucket {
    private final double capacity;
    private double balance;
    private double earnedBefore;

    TokenBucket(long capacity) {
        this.capacity = (double) capacity;
        this.balance = (double) capacity;
    }

    /** The balance, given all that has ever been earned. */
    double balance(double earned) {
        return Math.min(capacity, balance + earned - earnedBefore);
    }

    void spend(long amount, double earned) {
        balance = balance(earned) - (double) amount;
        earnedBefore = earned;
    }
}
