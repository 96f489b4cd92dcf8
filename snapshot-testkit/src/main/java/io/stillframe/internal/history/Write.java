package io.stillframe.internal.history;

import io.stillframe.StillframeException;
import io.stillframe.internal.json.Spelling;
import java.util.List;

/** An atomic write to one member's segments. Its outcome is unknown until one is recorded. */
public final class Write extends RecordedOperation {
    enum RecordedOutcome {
        UNKNOWN,
        ACKNOWLEDGED,
        NOT_APPLIED,
        VERSION_MISMATCH
    }

    final List<Entry> entries;
    RecordedOutcome outcome = RecordedOutcome.UNKNOWN;
    /** As acknowledged, or as a scan showed it; 0 if no client learnt it. */
    long version;

    Write(History history, int member, List<Entry> entries) {
        super(history, member);
        this.entries = List.copyOf(entries);
    }

    public void acknowledged(long version, List<Long> clock) {
        synchronized (history) {
            this.version = version;
            outcome = RecordedOutcome.ACKNOWLEDGED;
            returnWith(clock);
        }
    }

    /** The member promised that no scan will ever show it. */
    public void notApplied() {
        refused(RecordedOutcome.NOT_APPLIED);
    }

    /** The member said that one of its conditions did not hold. */
    public void versionMismatch() {
        refused(RecordedOutcome.VERSION_MISMATCH);
    }

    /** Records what the failure says of the outcome. */
    public void failed(StillframeException failure) {
        if (failure.reason() == StillframeException.Reason.VERSION_MISMATCH) {
            versionMismatch();
        } else if (failure.outcome() == StillframeException.Outcome.NOT_APPLIED) {
            notApplied();
        }
    }

    private void refused(RecordedOutcome how) {
        synchronized (history) {
            outcome = how;
            returned = history.now();
        }
    }

    @Override
    public String toString() {
        return "write " + entries + " " + describeCall() + ": "
                + Spelling.of(outcome).replace('-', ' ')
                + (version == 0 ? "" : ", version " + version);
    }
}
