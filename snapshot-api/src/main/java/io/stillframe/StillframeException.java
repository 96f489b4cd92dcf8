package io.stillframe;

/** An operation that failed, with the reason and, for an update, whether it may still take effect. */
public final class StillframeException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Why an operation failed. */
    public enum Reason {
        /** A name or a value is not legal. */
        INVALID,
        /** A value or a batch is over the size limit. */
        TOO_LARGE,
        /** The segment did not have the version that a conditional write named. */
        VERSION_MISMATCH,
        /** The token is missing, wrong, or may only read. */
        UNAUTHORIZED,
        /** Too many operations are waiting. */
        OVERLOADED,
        /** No quorum answered within the deadline, or the member is stopping or cannot be reached. */
        UNAVAILABLE,
        /** The member's state is at its quota, or its disk refuses writes. */
        NO_SPACE
    }

    /** Whether a failed update may have been applied. A scan changes nothing, so it is never applied. */
    public enum Outcome {
        /** No scan will ever show it. */
        NOT_APPLIED,
        /** A later scan may show it. */
        UNKNOWN
    }

    private final Reason reason;
    private final Outcome outcome;

    /** Creates a failure whose message names the cause. */
    public StillframeException(Reason reason, Outcome outcome, String message) {
        super(message);
        this.reason = reason;
        this.outcome = outcome;
    }

    /** Creates a failure that changed nothing. */
    public StillframeException(Reason reason, String message) {
        this(reason, Outcome.NOT_APPLIED, message);
    }

    /** Why the operation failed. */
    public Reason reason() {
        return reason;
    }

    /** Whether the operation may still take effect. */
    public Outcome outcome() {
        return outcome;
    }
}
