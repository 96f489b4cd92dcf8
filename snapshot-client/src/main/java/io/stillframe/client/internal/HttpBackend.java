package io.stillframe.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.stillframe.Deletion;
import io.stillframe.Listing;
import io.stillframe.Receipt;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.json.JsonWriter;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.typed.Backend;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** The typed API's operations as requests. */
public final class HttpBackend implements Backend {
    private static final String OBJECTS = "/v1/objects?";

    private final RawClient client;

    public HttpBackend(RawClient client) {
        this.client = client;
    }

    /** Always as a batch: a proxy may repeat a PUT, but not a POST. */
    @Override
    public CompletableFuture<Receipt> write(List<Change> changes) {
        return client.send("POST", "/v1/updates", batch(changes)).thenApply(ResponseParser::receipt);
    }

    static byte[] batch(List<Change> changes) {
        return JsonWriter.line(out -> {
            out.writeArrayFieldStart("updates");
            for (Change change : changes) {
                writeEntry(change, out);
            }
            out.writeEndArray();
        });
    }

    private static void writeEntry(Change change, JsonGenerator out) throws IOException {
        out.writeStartObject();
        out.writeStringField("object", change.name());
        if (change.ifVersion() != Change.ANY_VERSION) {
            // No version reaches the limit, so any higher number fails the condition in the same way.
            out.writeNumberField("ifVersion", Math.min(change.ifVersion(), Change.VERSION_LIMIT));
        }
        if (change.value() == null) {
            out.writeBooleanField("delete", true);
        } else {
            out.writeFieldName("value");
            out.writeRawValue(new String(change.value(), UTF_8));
        }
        out.writeEndObject();
    }

    @Override
    public CompletableFuture<Snapshot<String>> scan(String object) {
        return client.get(RawClient.path(object)).thenApply(ResponseParser::snapshot);
    }

    @Override
    public CompletableFuture<Snapshots<String>> scan(Selection selection) {
        return pages(OBJECTS + RawClient.query(selection), new TreeMap<>(Names.ORDER));
    }

    @Override
    public CompletableFuture<Deletion> deletePrefix(String prefix) {
        return client.send("DELETE", OBJECTS + RawClient.query(new Selection.Prefixed(prefix)), null)
                .thenApply(ResponseParser::deletion);
    }

    @Override
    public CompletableFuture<Listing> list(Selection.Prefixed selection) {
        return pages(OBJECTS + RawClient.query(selection) + "&values=false", new TreeMap<>(Names.ORDER))
                .thenApply(HttpBackend::listing);
    }

    static Listing listing(Snapshots<String> all) {
        SortedMap<String, List<Long>> versions = new TreeMap<>(Names.ORDER);
        all.objects()
                .forEach((name, object) -> versions.put(
                        name, object.segments().stream().map(Segment::version).toList()));
        return new Listing(all.clock(), versions);
    }

    private CompletableFuture<Snapshots<String>> pages(String path, SortedMap<String, Snapshot<String>> objects) {
        return client.get(path).thenApply(ResponseParser::page).thenCompose(page -> {
            page.objects().forEach(snapshot -> objects.put(snapshot.object(), snapshot));
            String next = page.next();
            if (next == null) {
                return CompletableFuture.completedFuture(new Snapshots<>(page.clock(), objects));
            }
            if (!next.startsWith(OBJECTS)) {
                throw new StillframeException(Reason.UNAVAILABLE, "the next page is not at this member");
            }
            return pages(next, objects);
        });
    }

    @Override
    public CompletableFuture<Void> watch(Selection selection, Feed feed) {
        if (selection instanceof Selection.Named named && named.names().size() == 1) {
            // Members of release 1.0.0 have only this route.
            return client.watch(
                    RawClient.path(named.names().first()) + "/watch",
                    event -> {
                        Snapshot<String> snapshot = ResponseParser.snapshot(event);
                        feed.all(byName(snapshot.clock(), List.of(snapshot)));
                    },
                    feed::stale);
        }
        return client.watch(
                "/v1/watch?" + RawClient.query(selection),
                event -> {
                    ResponseParser.ScanPage page = ResponseParser.page(event);
                    Snapshots<String> objects = byName(page.clock(), page.objects());
                    if (page.first()) {
                        feed.all(objects);
                    } else {
                        feed.changed(objects);
                    }
                },
                feed::stale);
    }

    private static Snapshots<String> byName(List<Long> clock, List<Snapshot<String>> snapshots) {
        SortedMap<String, Snapshot<String>> objects = new TreeMap<>(Names.ORDER);
        snapshots.forEach(snapshot -> objects.put(snapshot.object(), snapshot));
        return new Snapshots<>(clock, objects);
    }
}
