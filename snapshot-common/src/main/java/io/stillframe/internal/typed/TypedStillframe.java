package io.stillframe.internal.typed;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.stillframe.Deletion;
import io.stillframe.Listing;
import io.stillframe.Receipt;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.Stillframe;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.Update;
import io.stillframe.Watch;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import java.lang.reflect.Type;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** The one implementation of {@link Stillframe}, behind all three of its forms. */
public final class TypedStillframe implements Stillframe {
    private final Backend backend;
    private final ValueMapper codec;

    private TypedStillframe(Backend backend, ValueMapper codec) {
        this.backend = backend;
        this.codec = codec;
    }

    public static Stillframe over(Backend backend) {
        return new TypedStillframe(backend, new ValueMapper(null));
    }

    @Override
    public Stillframe withMapper(ObjectMapper mapper) {
        return new TypedStillframe(backend, new ValueMapper(Objects.requireNonNull(mapper, "mapper")));
    }

    @Override
    public CompletableFuture<Receipt> updateAll(List<Update> updates) {
        return call(() -> backend.write(changes(updates, codec)), receipt -> receipt);
    }

    @Override
    public CompletableFuture<Deletion> deletePrefix(String prefix) {
        return call(
                () -> {
                    if (prefix.isEmpty()) {
                        throw new StillframeException(
                                Reason.INVALID, "a delete by prefix needs a prefix that is not empty");
                    }
                    return backend.deletePrefix(Names.check(prefix));
                },
                deletion -> deletion);
    }

    @Override
    public CompletableFuture<Listing> list(String prefix) {
        return call(() -> backend.list(new Selection.Prefixed(prefix)), listing -> listing);
    }

    /** Updates as the default mapper writes them. */
    public static List<Change> changes(List<Update> updates) {
        return changes(updates, new ValueMapper(null));
    }

    /** Values as the default mapper reads them. */
    public static <T> Snapshots<T> read(Snapshots<String> raw, Type type) {
        return new ValueMapper(null).read(raw, type);
    }

    private static List<Change> changes(List<Update> updates, ValueMapper codec) {
        return updates.stream().map(update -> change(update, codec)).toList();
    }

    private static Change change(Update update, ValueMapper codec) {
        if (update.expectedVersion().orElse(0) < 0) {
            throw new StillframeException(Reason.INVALID, "a version is not negative");
        }
        return new Change(
                Names.check(update.object()),
                update.deletes() ? null : codec.write(update.value()),
                update.expectedVersion().orElse(Change.ANY_VERSION));
    }

    @Override
    public <T> CompletableFuture<Snapshot<T>> scan(String object, Class<T> type) {
        return scanOne(object, type);
    }

    @Override
    public <T> CompletableFuture<Snapshot<T>> scan(String object, TypeReference<T> type) {
        return scanOne(object, type.getType());
    }

    @Override
    public <T> CompletableFuture<Snapshots<T>> scanAll(Collection<String> objects, Class<T> type) {
        return scanMany(() -> Selection.Named.of(objects), type);
    }

    @Override
    public <T> CompletableFuture<Snapshots<T>> scanAll(Collection<String> objects, TypeReference<T> type) {
        return scanMany(() -> Selection.Named.of(objects), type.getType());
    }

    @Override
    public <T> CompletableFuture<Snapshots<T>> scanPrefix(String prefix, Class<T> type) {
        return scanMany(() -> new Selection.Prefixed(prefix), type);
    }

    @Override
    public <T> CompletableFuture<Snapshots<T>> scanPrefix(String prefix, TypeReference<T> type) {
        return scanMany(() -> new Selection.Prefixed(prefix), type.getType());
    }

    @Override
    public <T> Watch watch(String object, Class<T> type, Consumer<? super Snapshot<T>> watcher) {
        return this.<T>watchOne(object, type, watcher);
    }

    @Override
    public <T> Watch watch(String object, TypeReference<T> type, Consumer<? super Snapshot<T>> watcher) {
        return this.<T>watchOne(object, type.getType(), watcher);
    }

    @Override
    public <T> Watch watchAll(Collection<String> objects, Class<T> type, Consumer<? super Snapshots<T>> watcher) {
        return this.<T>watchMany(() -> Selection.Named.of(objects), type, watcher);
    }

    @Override
    public <T> Watch watchAll(
            Collection<String> objects, TypeReference<T> type, Consumer<? super Snapshots<T>> watcher) {
        return this.<T>watchMany(() -> Selection.Named.of(objects), type.getType(), watcher);
    }

    @Override
    public <T> Watch watchPrefix(String prefix, Class<T> type, Consumer<? super Snapshots<T>> watcher) {
        return this.<T>watchMany(() -> new Selection.Prefixed(prefix), type, watcher);
    }

    @Override
    public <T> Watch watchPrefix(String prefix, TypeReference<T> type, Consumer<? super Snapshots<T>> watcher) {
        return this.<T>watchMany(() -> new Selection.Prefixed(prefix), type.getType(), watcher);
    }

    private <T> CompletableFuture<Snapshot<T>> scanOne(String object, Type type) {
        return call(() -> backend.scan(Names.check(object)), raw -> codec.read(raw, type));
    }

    private <T> CompletableFuture<Snapshots<T>> scanMany(Supplier<Selection> selection, Type type) {
        return call(() -> backend.scan(selection.get()), raw -> codec.read(raw, type));
    }

    private <T> Watch watchOne(String object, Type type, Consumer<? super Snapshot<T>> watcher) {
        // After a stale time the watcher gets the object again, although it is not among the changes.
        AtomicReference<List<Segment<T>>> last = new AtomicReference<>(List.of());
        return this.<T>watchMany(() -> Selection.Named.of(List.of(object)), type, changes -> {
            changes.objects().values().forEach(snapshot -> last.set(snapshot.segments()));
            watcher.accept(new Snapshot<>(object, changes.clock(), Objects.requireNonNull(last.get())));
        });
    }

    private <T> Watch watchMany(Supplier<Selection> selected, Type type, Consumer<? super Snapshots<T>> watcher) {
        Selection selection;
        try {
            selection = selected.get();
        } catch (StillframeException e) {
            return new Refused(e);
        }
        MergingWatch watch = new MergingWatch(selection, raw -> {
            Snapshots<T> changes = codec.read(raw, type);
            return () -> watcher.accept(changes);
        });
        CompletableFuture<Void> feed = attempt(() -> backend.watch(selection, watch));
        forward(feed, watch.over());
        var unused = watch.over().whenComplete((done, failure) -> feed.complete(null));
        return watch;
    }

    private record Refused(StillframeException cause) implements Watch {
        @Override
        public CompletableFuture<Void> ended() {
            return CompletableFuture.failedFuture(cause);
        }

        @Override
        public void close() {}
    }

    /** Runs an operation, so that its future completes on the shared pool, and with any failure unwrapped. */
    public static <R, T> CompletableFuture<T> call(Supplier<CompletableFuture<R>> operation, Function<R, T> read) {
        CompletableFuture<T> result = new CompletableFuture<>();
        forward(attempt(operation).thenApplyAsync(read, Threads.RESULTS), result);
        return result;
    }

    private static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> operation) {
        try {
            return operation.get();
        } catch (StillframeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Passes an outcome on, away from the member's thread and with the failure unwrapped. */
    private static <T> void forward(CompletableFuture<T> from, CompletableFuture<T> to) {
        var unused = from.whenCompleteAsync(
                (value, failure) -> {
                    if (failure == null) {
                        to.complete(value);
                    } else {
                        Throwable cause = failure instanceof CompletionException ? failure.getCause() : null;
                        to.completeExceptionally(cause == null ? failure : cause);
                    }
                },
                Threads.RESULTS);
    }
}
