package io.stillframe.internal.typed;

import io.stillframe.Deletion;
import io.stillframe.Listing;
import io.stillframe.Receipt;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Selection;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One member, with values as JSON text: each segment that is not empty is present, and its value is its JSON. Names were
 * checked by the caller. A method may throw {@link io.stillframe.StillframeException} as well as fail its future.
 */
public interface Backend {
    /** Writes compact values, which have not yet been checked against the cluster's limits. */
    CompletableFuture<Receipt> write(List<Change> changes);

    CompletableFuture<Snapshot<String>> scan(String object);

    CompletableFuture<Snapshots<String>> scan(Selection selection);

    /** The prefix is not empty. */
    CompletableFuture<Deletion> deletePrefix(String prefix);

    CompletableFuture<Listing> list(Selection.Prefixed selection);

    /**
     * Tells the feed of the selected objects until the returned future completes. The caller completes it to end the watch;
     * the backend fails it if the watch cannot go on.
     */
    CompletableFuture<Void> watch(Selection selection, Feed feed);

    /** What a watch learns, one call at a time and in order. No method blocks. */
    interface Feed {
        /** Every selected object. A watch begins with this, and may begin again at any time. */
        void all(Snapshots<String> objects);

        /** The objects that changed or were emptied since the last call. */
        void changed(Snapshots<String> objects);

        /** Changes may be missed until the next call of another method. The cause is safe to print. */
        void stale(String cause);
    }
}
