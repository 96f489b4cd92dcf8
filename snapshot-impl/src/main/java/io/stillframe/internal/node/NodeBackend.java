package io.stillframe.internal.node;

import io.stillframe.Deletion;
import io.stillframe.Listing;
import io.stillframe.Receipt;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.JsonValues;
import io.stillframe.internal.typed.Backend;
import io.stillframe.internal.typed.Threads;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** A member in this process. Views are immutable, so they are read away from the member's loop. */
final class NodeBackend implements Backend {
    private final Node node;
    private final Map<ViewFeed, CompletableFuture<Void>> watches = new ConcurrentHashMap<>();
    private final CompletableFuture<?> stopped;

    NodeBackend(Node node) {
        this.node = node;
        this.stopped = node.stopped();
        var unused = stopped.whenComplete((done, failure) -> watches.values().forEach(NodeBackend::abandon));
    }

    @Override
    public CompletableFuture<Receipt> write(List<Change> changes) {
        for (Change change : changes) {
            if (change.value() != null) {
                JsonValues.fromClient(change.value(), node.cluster().limits());
            }
        }
        return node.write(changes).thenApply(this::receipt);
    }

    @Override
    public CompletableFuture<Deletion> deletePrefix(String prefix) {
        return node.deletePrefix(prefix).thenApply(written -> new Deletion(written.entries(), receipt(written)));
    }

    private Receipt receipt(Written written) {
        return new Receipt(node.member(), written.version(), written.view().clock());
    }

    @Override
    public CompletableFuture<Listing> list(Selection.Prefixed selection) {
        return node.scan().thenApplyAsync(view -> ViewReader.listing(selection, view), Threads.RESULTS);
    }

    @Override
    public CompletableFuture<Snapshot<String>> scan(String object) {
        return node.scan().thenApplyAsync(view -> ViewReader.snapshot(object, view), Threads.RESULTS);
    }

    @Override
    public CompletableFuture<Snapshots<String>> scan(Selection selection) {
        return node.scan().thenApplyAsync(view -> ViewReader.all(selection, view), Threads.RESULTS);
    }

    @Override
    public CompletableFuture<Void> watch(Selection selection, Feed feed) {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        ViewFeed views = new ViewFeed(selection, feed, ended);
        Runnable cancel = node.watchers().watch(selection, views);
        watches.put(views, ended);
        var unused = ended.whenComplete((done, failure) -> {
            watches.remove(views);
            cancel.run();
        });
        if (stopped.isDone()) {
            abandon(ended);
        }
        return ended;
    }

    private static void abandon(CompletableFuture<Void> watch) {
        watch.completeExceptionally(new StillframeException(Reason.UNAVAILABLE, "the member has stopped"));
    }
}
