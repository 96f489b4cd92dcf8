package io.stillframe.internal.typed;

import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.Watch;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Calls a watcher, which may block, and merges the changes that arrive meanwhile. What waits is at most one snapshot of
 * each object that exists now or that the watcher believes to exist.
 */
final class MergingWatch implements Watch, Backend.Feed {
    private static final System.Logger LOG = System.getLogger(Watch.class.getName());

    private final Selection selection;
    private final Function<Snapshots<String>, Runnable> reader;
    private final CompletableFuture<Void> over = new CompletableFuture<>();

    /** The objects that held a value when the watcher last heard of them. */
    private final Set<String> known = new HashSet<>();

    private SortedMap<String, Snapshot<String>> waiting = new TreeMap<>(Names.ORDER);

    /** The clock of what waits, or null if the watcher has had the latest. */
    private @Nullable List<Long> clock;

    private @Nullable String staleCause;
    private @Nullable Consumer<String> staleListener;
    private boolean staleTold;

    private boolean busy;

    /** The reader reads the values, which takes time, and returns the call of the watcher. */
    MergingWatch(Selection selection, Function<Snapshots<String>, Runnable> reader) {
        this.selection = selection;
        this.reader = reader;
    }

    /** Completing it ends the watch. */
    CompletableFuture<Void> over() {
        return over;
    }

    @Override
    public synchronized void all(Snapshots<String> objects) {
        waiting.clear();
        List<Segment<String>> none = IntStream.range(0, objects.clock().size())
                .<Segment<String>>mapToObj(Segment.Empty::new)
                .toList();
        known.forEach(name -> waiting.put(name, new Snapshot<>(name, objects.clock(), none)));
        waiting.putAll(objects.objects());

        current(objects.clock());
    }

    @Override
    public synchronized void changed(Snapshots<String> objects) {
        objects.objects().forEach((name, snapshot) -> {
            if (isEmpty(snapshot) && selection instanceof Selection.Prefixed && !known.contains(name)) {
                waiting.remove(name);
            } else {
                waiting.put(name, snapshot);
            }
        });
        current(objects.clock());
    }

    @Override
    public synchronized void stale(String cause) {
        if (staleCause == null) {
            staleCause = cause;
            staleTold = false;
            wake();
        }
    }

    @Override
    public synchronized boolean isStale() {
        return staleCause != null;
    }

    @Override
    public synchronized Watch onStale(Consumer<String> listener) {
        staleListener = Objects.requireNonNull(listener, "listener");
        staleTold = false;
        wake();
        return this;
    }

    @Override
    public CompletableFuture<Void> ended() {
        return over.copy();
    }

    @Override
    public void close() {
        over.complete(null);
    }

    private void current(List<Long> at) {
        clock = at;
        staleCause = null;
        wake();
    }

    private void wake() {
        if (!busy) {
            busy = true;
            Threads.WATCHERS.execute(this::drain);
        }
    }

    private void drain() {
        try {
            for (Runnable call = next(); call != null; call = next()) {
                call.run();
            }
        } catch (Throwable e) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "the watch of " + Printable.line(subject()) + " has ended, because its watcher threw",
                    e);
            over.completeExceptionally(e);
        }
    }

    private synchronized @Nullable Runnable next() {
        List<Long> at = clock;
        String cause = staleCause;
        Consumer<String> listener = staleListener;
        if (!over.isDone() && at != null) {
            SortedMap<String, Snapshot<String>> taken = waiting;
            waiting = new TreeMap<>(Names.ORDER);
            clock = null;
            taken.forEach((name, snapshot) -> {
                if (isEmpty(snapshot)) {
                    known.remove(name);
                } else {
                    known.add(name);
                }
            });
            return () -> {
                // An object that changed earlier has not changed since, so it is the same at the last clock.
                taken.replaceAll((name, snapshot) -> new Snapshot<>(name, at, snapshot.segments()));
                Runnable call = reader.apply(new Snapshots<>(at, taken));
                if (!over.isDone()) {
                    call.run();
                }
            };
        }
        if (!over.isDone() && cause != null && listener != null && !staleTold) {
            staleTold = true;
            return () -> listener.accept(cause);
        }
        busy = false;
        return null;
    }

    private String subject() {
        if (selection instanceof Selection.Named named) {
            return named.names().first() + (named.names().size() > 1 ? " and others" : "");
        }
        return "the prefix '" + ((Selection.Prefixed) selection).prefix() + "'";
    }

    private static boolean isEmpty(Snapshot<String> snapshot) {
        return snapshot.segments().stream().allMatch(Segment::isEmpty);
    }
}
