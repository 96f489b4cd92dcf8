package io.stillframe.vertx;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.stillframe.Deletion;
import io.stillframe.Listing;
import io.stillframe.Receipt;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.Stillframe;
import io.stillframe.Update;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Any {@link Stillframe}, in the style of Vert.x: each future completes, and each watcher runs, on the context that made
 * the call. Verticles may share one instance.
 *
 * <pre>{@code
 * VertxStillframe stillframe = VertxStillframe.of(vertx, member.stillframe());
 * stillframe.update("stock", new JsonObject().put("apples", 12))
 *         .compose(receipt -> stillframe.scan("stock", JsonObject.class))
 *         .onSuccess(stock -> System.out.println(stock.segment(0).value()));
 * }</pre>
 */
public final class VertxStillframe {
    private final Vertx vertx;
    private final Stillframe stillframe;

    private VertxStillframe(Vertx vertx, Stillframe stillframe) {
        this.vertx = Objects.requireNonNull(vertx, "vertx");
        this.stillframe = Objects.requireNonNull(stillframe, "stillframe");
    }

    /** Wraps an embedded member, an HTTP client or a member in memory. */
    public static VertxStillframe of(Vertx vertx, Stillframe stillframe) {
        return new VertxStillframe(vertx, stillframe);
    }

    /** See {@link Stillframe#withMapper}. */
    public VertxStillframe withMapper(ObjectMapper mapper) {
        return of(vertx, stillframe.withMapper(mapper));
    }

    /** See {@link Stillframe#update(String, Object)}. */
    public Future<Receipt> update(String object, @Nullable Object value) {
        return here(stillframe.update(object, value));
    }

    /** See {@link Stillframe#updateIf(String, long, Object)}. */
    public Future<Receipt> updateIf(String object, long version, @Nullable Object value) {
        return here(stillframe.updateIf(object, version, value));
    }

    /** See {@link Stillframe#delete(String)}. */
    public Future<Receipt> delete(String object) {
        return here(stillframe.delete(object));
    }

    /** See {@link Stillframe#updateAll(List)}. */
    public Future<Receipt> updateAll(List<Update> updates) {
        return here(stillframe.updateAll(updates));
    }

    /** See {@link Stillframe#deletePrefix(String)}. */
    public Future<Deletion> deletePrefix(String prefix) {
        return here(stillframe.deletePrefix(prefix));
    }

    /** See {@link Stillframe#list(String)}. */
    public Future<Listing> list(String prefix) {
        return here(stillframe.list(prefix));
    }

    /** See {@link Stillframe#scan(String, Class)}. */
    public <T> Future<Snapshot<T>> scan(String object, Class<T> type) {
        return here(stillframe.scan(object, type));
    }

    /** See {@link Stillframe#scan(String, TypeReference)}. */
    public <T> Future<Snapshot<T>> scan(String object, TypeReference<T> type) {
        return here(stillframe.scan(object, type));
    }

    /** See {@link Stillframe#scanAll(Collection, Class)}. */
    public <T> Future<Snapshots<T>> scanAll(Collection<String> objects, Class<T> type) {
        return here(stillframe.scanAll(objects, type));
    }

    /** See {@link Stillframe#scanAll(Collection, TypeReference)}. */
    public <T> Future<Snapshots<T>> scanAll(Collection<String> objects, TypeReference<T> type) {
        return here(stillframe.scanAll(objects, type));
    }

    /** See {@link Stillframe#scanPrefix(String, Class)}. */
    public <T> Future<Snapshots<T>> scanPrefix(String prefix, Class<T> type) {
        return here(stillframe.scanPrefix(prefix, type));
    }

    /** See {@link Stillframe#scanPrefix(String, TypeReference)}. */
    public <T> Future<Snapshots<T>> scanPrefix(String prefix, TypeReference<T> type) {
        return here(stillframe.scanPrefix(prefix, type));
    }

    /** See {@link Stillframe#watch(String, Class, Consumer)}. */
    public <T> VertxWatch watch(String object, Class<T> type, Handler<Snapshot<T>> watcher) {
        return VertxWatch.start(vertx.getOrCreateContext(), watcher, relay -> stillframe.watch(object, type, relay));
    }

    /** See {@link Stillframe#watch(String, TypeReference, Consumer)}. */
    public <T> VertxWatch watch(String object, TypeReference<T> type, Handler<Snapshot<T>> watcher) {
        return VertxWatch.start(vertx.getOrCreateContext(), watcher, relay -> stillframe.watch(object, type, relay));
    }

    /** See {@link Stillframe#watchAll(Collection, Class, Consumer)}. */
    public <T> VertxWatch watchAll(Collection<String> objects, Class<T> type, Handler<Snapshots<T>> watcher) {
        return VertxWatch.start(
                vertx.getOrCreateContext(), watcher, relay -> stillframe.watchAll(objects, type, relay));
    }

    /** See {@link Stillframe#watchAll(Collection, TypeReference, Consumer)}. */
    public <T> VertxWatch watchAll(Collection<String> objects, TypeReference<T> type, Handler<Snapshots<T>> watcher) {
        return VertxWatch.start(
                vertx.getOrCreateContext(), watcher, relay -> stillframe.watchAll(objects, type, relay));
    }

    /** See {@link Stillframe#watchPrefix(String, Class, Consumer)}. */
    public <T> VertxWatch watchPrefix(String prefix, Class<T> type, Handler<Snapshots<T>> watcher) {
        return VertxWatch.start(
                vertx.getOrCreateContext(), watcher, relay -> stillframe.watchPrefix(prefix, type, relay));
    }

    /** See {@link Stillframe#watchPrefix(String, TypeReference, Consumer)}. */
    public <T> VertxWatch watchPrefix(String prefix, TypeReference<T> type, Handler<Snapshots<T>> watcher) {
        return VertxWatch.start(
                vertx.getOrCreateContext(), watcher, relay -> stillframe.watchPrefix(prefix, type, relay));
    }

    private <T> Future<T> here(CompletableFuture<T> operation) {
        return on(vertx.getOrCreateContext(), operation);
    }

    /** An outcome on a context, with its failure unwrapped. */
    static <T> Future<T> on(Context context, CompletableFuture<T> operation) {
        return Future.fromCompletionStage(operation, context)
                .recover(failure -> Future.failedFuture(
                        failure instanceof CompletionException && failure.getCause() != null
                                ? failure.getCause()
                                : failure));
    }
}
