package io.stillframe.internal.node;

import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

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
    default CompletableFuture<Written> write(List<Change> changes) {
        return write(changes, null);
    }

    /** The same, with a signed view for this request, in which nothing has overwritten the changes yet. */
    CompletableFuture<Written> write(List<Change> changes, @Nullable ProofRequest proof);

    /** Like {@link #scan}, with the signatures that prove the view for this request. */
    CompletableFuture<SignedView> prove(ProofRequest request);

    /** A certified view that is at least every view returned anywhere before this call. One epoch's scans share it. */
    CompletableFuture<View> scan();

    /** Empties this member's segments under a prefix, as one write. It is too large if they are more than one batch. */
    default CompletableFuture<Written> deletePrefix(String prefix) {
        return deletePrefix(prefix, null);
    }

    CompletableFuture<Written> deletePrefix(String prefix, @Nullable ProofRequest proof);

    /** Completes when a scan does. Callers share one scan, which no load of clients can shed. */
    CompletableFuture<Void> probe();

    Watchers watchers();

    Settings settings();

    /** Throws {@link io.stillframe.StillframeException} if a write of this size would be shed now. Only on the loop. */
    void checkRoom(long bytes);

    CompletableFuture<Status> status();

    /** Refuses new operations, lets the waiting ones finish or time out, and closes the disk. */
    CompletableFuture<Void> close();

    /** Completes once the member has stopped: exceptionally, with a one-line cause, if it had to stop itself. */
    CompletableFuture<Void> stopped();
}
