package io.stillframe.internal.history;

import io.stillframe.internal.json.Spelling;
import io.stillframe.StillframeException;
import java.util.List;
import java.util.Locale;

/** An atomic write to one member's segments. Until it is told otherwise, its outcome is unknown. */
public final class Write extends Operation {
    enum Outcome {
        UNKNOWN,
        ACKNOWLEDGED,
        NOT_APPLIED,
        VERSION_MISMATCH
    }

    final List<Entry> entries;
    Outcome outcome = Outcome.UNKNOWN;
    /** As acknowledged, or as a scan showed it; 0 if no client learnt it. */
    long version;

    Write(History history, int member, List<Entry> entries) {
        super(history, member);
        this.entries = List.copyOf(entries);
    }

    public void acknowledged(long version, List<Long> clock) {
        synchronized (history) {
            this.version = version;
            outcome = Outcome.ACKNOWLEDGED;
            returnWith(clock);
        }
    }

    /** The member promised that no scan will ever show it. */
    public void notApplied() {
        refused(Outcome.NOT_APPLIED);
    }

    /** The member said that one of its conditions did not hold. */
    public void versionMismatch() {
        refused(Outcome.VERSION_MISMATCH);
    }

    /** Records what the failure says of the outcome. */
    public void failed(StillframeException failure) {
        if (failure.reason() == StillframeException.Reason.VERSION_MISMATCH) {
            versionMismatch();
        } else if (failure.outcome() == StillframeException.Outcome.NOT_APPLIED) {
            notApplied();
        }
    }

    private void refused(Outcome how) {
        synchronized (history) {
            outcome = how;
            returned = history.now();
        }
    }

    @Override
    public String toString() {
        return "write " + entries + " " + circumstances() + ": "
                + Spelling.of(outcome).replace('-', ' ')
                + (version == 0 ? "" : ", version " + version);
    }
}
