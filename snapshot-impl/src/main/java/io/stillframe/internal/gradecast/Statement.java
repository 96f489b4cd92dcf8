package io.stillframe.internal.gradecast;

/** What a signature says. The {@link StatementSigner} adds the cluster and the instance. */
public record Statement<T>(SigningRound kind, int iteration, Claim<T> claim) {
    /** The two rounds of an iteration in which members sign. */
    public enum SigningRound {
        LEAD,
        VOTE
    }
}
