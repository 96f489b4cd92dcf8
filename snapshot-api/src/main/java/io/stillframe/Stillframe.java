package io.stillframe;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The snapshot objects of a cluster, through one of its members. Updates go to that member's segments; scans see
 * everyone's.
 *
 * <pre>{@code
 * stillframe.update("stock", 12).join();
 * Snapshot<Integer> stock = stillframe.scan("stock", Integer.class).join();
 * int total = stock.segments().stream().mapToInt(segment -> segment.orElse(0)).sum();
 * }</pre>
 *
 * <p>Operations are linearizable: each takes effect at one instant between its call and its completion. An object need
 * not be created first. Its name is 1 to 200 bytes of UTF-8 without control characters. A value is whatever Jackson
 * can write as JSON.
 *
 * <p>Any thread may call any method, and none blocks. A failure, a bad name or value included, completes the future with
 * a {@link StillframeException}. Futures complete on a small shared pool, never on a member's own thread. Cancelling one
 * does not undo an update.
 *
 * <p>This interface is for calling, not for implementing: it may gain methods.
 */
public interface Stillframe {
    /** Sets this member's segment of an object. A null is stored as JSON's {@code null}, which is a value. */
    default CompletableFuture<Receipt> update(String object, @Nullable Object value) {
        return updateAll(List.of(Update.set(object, value)));
    }

    /**
     * Sets this member's segment if it has the given version, which is 0 for an empty one. Otherwise fails with {@link
     * StillframeException.Reason#VERSION_MISMATCH}. This is also how to repeat an update whose outcome is unknown.
     */
    default CompletableFuture<Receipt> updateIf(String object, long version, @Nullable Object value) {
        return updateAll(List.of(Update.set(object, value).ifVersion(version)));
    }

    /** Empties this member's segment of an object. */
    default CompletableFuture<Receipt> delete(String object) {
        return updateAll(List.of(Update.delete(object)));
    }

    /** Changes this member's segments of several distinct objects under one version: all of them, or none. */
    CompletableFuture<Receipt> updateAll(List<Update> updates);

    /**
     * Empties this member's segments of every object whose name starts with the prefix: all of them, or none. The prefix
     * must not be empty. Fails with {@link StillframeException.Reason#TOO_LARGE} if they are more than one batch.
     */
    CompletableFuture<Deletion> deletePrefix(String prefix);

    /** Like {@link #scanPrefix(String, Class)}, but gives only names and versions. */
    CompletableFuture<Listing> list(String prefix);

    /** Reads every member's segment of an object at one instant. */
    <T> CompletableFuture<Snapshot<T>> scan(String object, Class<T> type);

    /** Like {@link #scan(String, Class)}, for a generic type. */
    <T> CompletableFuture<Snapshot<T>> scan(String object, TypeReference<T> type);

    /** Reads the named objects, empty ones too, all at one instant. */
    <T> CompletableFuture<Snapshots<T>> scanAll(Collection<String> objects, Class<T> type);

    /** Like {@link #scanAll(Collection, Class)}, for a generic type. */
    <T> CompletableFuture<Snapshots<T>> scanAll(Collection<String> objects, TypeReference<T> type);

    /** Reads every object that holds a value and whose name starts with the prefix, all at one instant. */
    <T> CompletableFuture<Snapshots<T>> scanPrefix(String prefix, Class<T> type);

    /** Like {@link #scanPrefix(String, Class)}, for a generic type. */
    <T> CompletableFuture<Snapshots<T>> scanPrefix(String prefix, TypeReference<T> type);

    /**
     * Gives the watcher a scan of an object, and then a newer one whenever the object has changed, one call at a time.
     * The watcher may block: it then skips snapshots, gets the latest, and delays nothing else. A watch survives a lost
     * quorum or connection, and is {@linkplain Watch#isStale stale} meanwhile.
     */
    <T> Watch watch(String object, Class<T> type, Consumer<? super Snapshot<T>> watcher);

    /** Like {@link #watch(String, Class, Consumer)}, for a generic type. */
    <T> Watch watch(String object, TypeReference<T> type, Consumer<? super Snapshot<T>> watcher);

    /**
     * Gives the watcher a scan of the named objects, and then each time only those that have changed. A slow watcher gets
     * several changes merged into one call, and loses none. After a stale or a long quiet time it may also get objects
     * that did not change. Otherwise like {@link #watch(String, Class, Consumer)}.
     */
    <T> Watch watchAll(Collection<String> objects, Class<T> type, Consumer<? super Snapshots<T>> watcher);

    /** Like {@link #watchAll(Collection, Class, Consumer)}, for a generic type. */
    <T> Watch watchAll(Collection<String> objects, TypeReference<T> type, Consumer<? super Snapshots<T>> watcher);

    /**
     * Like {@link #watchAll(Collection, Class, Consumer)}, for the objects whose names start with the prefix. An object that
     * no longer holds a value is given once more, with every segment empty.
     */
    <T> Watch watchPrefix(String prefix, Class<T> type, Consumer<? super Snapshots<T>> watcher);

    /** Like {@link #watchPrefix(String, Class, Consumer)}, for a generic type. */
    <T> Watch watchPrefix(String prefix, TypeReference<T> type, Consumer<? super Snapshots<T>> watcher);

    /**
     * The same member, with values written and read by a copy of your mapper, to which only Vert.x's {@code JsonObject}
     * and {@code JsonArray} are added. Keep the result, as a copy takes time. The default mapper keeps every digit, by
     * reading untyped numbers as {@code BigDecimal} where they have a fraction, skips unknown fields, and does not
     * convert a value to fit a type: neither {@code 1.5} nor {@code "1"} is an {@code Integer}.
     */
    Stillframe withMapper(ObjectMapper mapper);
}
