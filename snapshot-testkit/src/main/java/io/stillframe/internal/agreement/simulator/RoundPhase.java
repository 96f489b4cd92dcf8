package io.stillframe.internal.agreement.simulator;

import java.util.List;

/** What the messages of a round mean. */
enum RoundPhase {
    LEAD,
    ECHO,
    CONFIRM,
    FORWARD,
    VOTE,
    CERTIFY,
    /** Line 15 of the log f algorithm. */
    REPORT;

    /** The phases from the start of one gradecast until the next. */
    static List<RoundPhase> of(boolean signed, boolean sets) {
        if (!signed) {
            return List.of(LEAD, ECHO, CONFIRM, REPORT);
        }
        return sets ? List.of(LEAD, VOTE, CERTIFY, REPORT) : List.of(LEAD, FORWARD, VOTE, CERTIFY);
    }

    boolean endsGradecast() {
        return this == CONFIRM || this == CERTIFY;
    }
}
