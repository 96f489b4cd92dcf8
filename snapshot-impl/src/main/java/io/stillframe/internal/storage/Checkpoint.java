package io.stillframe.internal.storage;

import io.stillframe.internal.state.View;

/**
 * All that a member remembers across a restart.
 *
 * @param view the saved view: at least every view that the member has endorsed, and every stamp that it has signed and shown
 * @param epoch roughly where it was; safety does not depend on this
 * @param recovering whether it lost its disk and has not yet recovered
 */
public record Checkpoint(View view, long epoch, boolean recovering) {
    /** The checkpoint of a member that has never run, or that is starting to recover. */
    public static Checkpoint initial(int n, boolean recovering) {
        return new Checkpoint(View.initial(n), 0, recovering);
    }
}
