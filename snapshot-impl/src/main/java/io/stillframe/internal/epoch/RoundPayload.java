package io.stillframe.internal.epoch;

import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.state.View;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a member says in a round, in terms of views whose states are held.
 *
 * @param views the views that it collects, proposes, votes for or seconds; none in the agreement's own rounds
 * @param message its message in the agreement's own rounds, if it has one
 */
record RoundPayload(List<View> views, @Nullable Message<View> message) {
    static RoundPayload of(View view) {
        return new RoundPayload(List.of(view), null);
    }

    /** The one view of a Collect, Propose or Vote. */
    View view() {
        return views.get(0);
    }
}
