package io.stillframe.internal.staging;

import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import org.jspecify.annotations.Nullable;

/** All that this member holds of one owner's states, and has heard about them. */
record OwnerStates(int owner, AdmittedStates admitted, Candidates candidates, PeerReports reports) {
    /** The state of a stamp, admitted or not. */
    @Nullable
    Stamped held(Stamp stamp) {
        Stamped found = admitted.get(stamp);
        Candidate candidate = found == null ? candidates.get(stamp) : null;
        if (candidate != null) {
            return candidate.stamped;
        }
        return found == null && stamp.equals(Stamp.initial(owner)) ? Stamped.initial(owner) : found;
    }
}
