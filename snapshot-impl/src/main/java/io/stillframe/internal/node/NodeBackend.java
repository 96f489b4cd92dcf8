package io.stillframe.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.Receipt;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.JsonValues;
import io.stillframe.internal.state.SelectedNames;
import io.stillframe.internal.state.View;
import io.stillframe.internal.typed.Backend;
import io.stillframe.internal.typed.ConflatingQueue;
import io.stillframe.internal.typed.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** A member in this process. Views are immutable, so they are read away from the member's loop. */
final class NodeBackend implements Backend {
    private final Node node;
    private final Map<ConflatingQueue<View>, CompletableFuture<Void>> watches = new ConcurrentHashMap<>();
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
        return node.write(changes)
                .thenApply(written -> new Receipt(
                        node.member(), written.version(), written.view().clock()));
    }

    @Override
    public CompletableFuture<Snapshot<String>> scan(String object) {
        return node.scan().thenApplyAsync(view -> snapshot(object, view, view.clock()), Threads.RESULTS);
    }

    @Override
    public CompletableFuture<Snapshots<String>> scan(Selection selection) {
        return node.scan().thenApplyAsync(view -> snapshots(selection, view), Threads.RESULTS);
    }

    @Override
    public CompletableFuture<Void> watch(String object, Consumer<Snapshot<String>> watcher) {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        ConflatingQueue<View> feed =
                new ConflatingQueue<>(Threads.RESULTS, view -> watcher.accept(snapshot(object, view, view.clock())));
        Runnable cancel = node.watchers().watch(object, feed);
        watches.put(feed, ended);
        var unused = ended.whenComplete((done, failure) -> {
            watches.remove(feed);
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

    private static Snapshots<String> snapshots(Selection selection, View view) {
        List<Long> clock = List.copyOf(view.clock());
        SortedMap<String, Snapshot<String>> objects = new TreeMap<>();
        SelectedNames.visit(selection, view, "", object -> {
            objects.put(object, snapshot(object, view, clock));
            return true;
        });
        return new Snapshots<>(clock, objects);
    }

    private static Snapshot<String> snapshot(String object, View view, List<Long> clock) {
        List<Segment<String>> segments = new ArrayList<>(view.size());
        for (int member = 0; member < view.size(); member++) {
            var stored = view.state(member).get(object);
            if (stored == null) {
                segments.add(new Segment.Empty<>(member));
            } else {
                String json = new String(stored.value(), UTF_8);
                segments.add(new Segment.Present<>(member, stored.version(), json, json));
            }
        }
        return new Snapshot<>(object, clock, segments);
    }
}
