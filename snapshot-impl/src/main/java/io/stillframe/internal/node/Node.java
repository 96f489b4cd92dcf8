package io.stillframe.internal.node;

import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A running member, in terms of bytes and views. The typed API and the HTTP routes are built on it.
 *
 * <p>Any thread may call it. Futures complete and watchers are called on the member's {@link Loop}, so what they run
 * must not block. An operation fails with a bare {@link io.stillframe.StillframeException}.
 */
public interface Node {
    Cluster cluster();

    int member();

    /** Applies all the changes to this member's segments under one version, or none. Checks names and batch limits. */
    CompletableFuture<Written> write(List<Change> changes);

    /** A certified view that is at least every view returned anywhere before this call. One epoch's scans share it. */
    CompletableFuture<View> scan();

    /**
     * Calls the watcher with a fresh certified view, and then with later ones in which the object differs. It outlasts
     * a lost quorum. Throws {@link io.stillframe.StillframeException} if too many are watching.
     *
     * @return what ends the watch
     */
    Runnable watch(String name, Consumer<View> watcher);

    CompletableFuture<Status> status();

    /** Refuses new operations, lets the waiting ones finish or time out, and closes the disk. */
    CompletableFuture<Void> close();

    /** Completes once the member has stopped: exceptionally, with a one-line cause, if it had to stop itself. */
    CompletableFuture<Void> stopped();
}
