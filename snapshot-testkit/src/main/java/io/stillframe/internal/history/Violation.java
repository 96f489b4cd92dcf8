package io.stillframe.internal.history;

import java.util.Arrays;
import java.util.stream.Collectors;

/** Why a history is not linearizable: a sentence, and then the operations involved, one to a line. */
public record Violation(Kind kind, String explanation) {
    /** The rule that was broken. */
    public enum Kind {
        /** Each of two views has a write that the other lacks. */
        INCOMPARABLE_VIEWS,
        /** A view is older than one that was returned before it was asked for. */
        STALE_VIEW,
        /** A view includes a write that was not yet called. */
        FUTURE_WRITE,
        /** A view lacks a write that its own clock covers. */
        LOST_WRITE,
        /** A scan shows a version and value that no write gave the segment. */
        PHANTOM_VALUE,
        /** A scan shows a write whose client was told that it was not applied. */
        REFUSED_WRITE_SEEN,
        /** Two writes have one version. */
        VERSION_REUSED,
        /** A clock is behind a version that came with it. */
        WRONG_CLOCK,
        /** A conditional write was applied although its condition failed, or refused although it held. */
        WRONG_CONDITION,
        /** Correct members saw a Byzantine member's segment change in different orders. */
        FORKED_SEGMENT
    }

    @Override
    public String toString() {
        return explanation;
    }

    /** Carries the first violation out of the check. Later ones are mostly its consequences. */
    static final class Found extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final Kind kind;

        Found(Kind kind, String sentence, RecordedOperation... involved) {
            super(Arrays.stream(involved).map(each -> "\n  " + each).collect(Collectors.joining("", sentence, "")));
            this.kind = kind;
        }

        Violation violation() {
            return new Violation(kind, String.valueOf(getMessage()));
        }
    }
}
