package io.stillframe.internal.typed;

import io.stillframe.Receipt;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Selection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * One member, with values as JSON text: each segment that is not empty is present, and its value is its JSON. Names were
 * checked by the caller. A method may throw {@link io.stillframe.StillframeException} as well as fail its future.
 */
public interface Backend {
    /** Writes compact values, which have not yet been checked against the cluster's limits. */
    CompletableFuture<Receipt> write(List<Change> changes);

    CompletableFuture<Snapshot<String>> scan(String object);

    CompletableFuture<Snapshots<String>> scan(Selection selection);

    /**
     * Feeds a watcher, which must not block, until the returned future completes. The caller completes it to end the
     * watch; the backend fails it if the watch cannot go on.
     */
    CompletableFuture<Void> watch(String object, Consumer<Snapshot<String>> watcher);
}
