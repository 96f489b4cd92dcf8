package io.stillframe.internal.rogue;

import io.stillframe.internal.state.MemberState;
import java.util.Set;

/** One state in a rogue's plan, and how it is shown. */
record PlannedState(MemberState state, Set<Tactic> tactics) {
    static PlannedState of(MemberState state, Tactic... tactics) {
        return new PlannedState(state, Set.of(tactics));
    }

    /** Whether it uses any of these tactics. */
    boolean uses(Tactic... any) {
        for (Tactic tactic : any) {
            if (tactics.contains(tactic)) {
                return true;
            }
        }
        return false;
    }
}
