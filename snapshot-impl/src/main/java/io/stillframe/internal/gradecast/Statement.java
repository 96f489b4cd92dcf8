package io.stillframe.internal.gradecast;

/** What a signature says. The {@link Notary} adds the cluster and the instance. */
public record Statement<T>(Kind kind, int iteration, Claim<T> claim) {
    /** The two rounds of an iteration in which members sign. */
    public enum Kind {
        LEAD,
        VOTE
    }
}
