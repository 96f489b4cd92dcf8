package io.stillframe.demo.campaign;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.stillframe.Receipt;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.Stillframe;
import io.stillframe.StillframeException;
import io.stillframe.Update;
import io.stillframe.internal.history.Entry;
import io.stillframe.internal.history.History;
import io.stillframe.internal.history.Scan;
import io.stillframe.internal.history.Write;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** Asks one member for one random operation after another, and records each in the history. */
final class RandomClient {
    /** Few objects, so that operations conflict. */
    private static final List<String> OBJECTS = List.of("a", "b", "c");

    /** Much longer than the member's own deadline and any pause: an operation that takes this long is stuck. */
    private static final long TIMEOUT_SECONDS = 60;

    private final int member;
    private final Stillframe stillframe;
    private final History history;
    private final Random random;
    private final LongSupplier freshValues;
    private final Map<String, Long> versionsSeen = new HashMap<>();

    RandomClient(int member, Stillframe stillframe, History history, Random random, LongSupplier freshValues) {
        this.member = member;
        this.stillframe = stillframe;
        this.history = history;
        this.random = random;
        this.freshValues = freshValues;
    }

    /** Returns normally if the member served the operation, even if its condition failed. */
    void operate() throws ExecutionException, TimeoutException, InterruptedException {
        int index = random.nextInt(OBJECTS.size());
        String object = OBJECTS.get(index);
        switch (random.nextInt(10)) {
            case 0, 1 -> scan(object);
            case 2, 3 -> scanAll();
            case 4 -> write(put(object), put(OBJECTS.get((index + 1) % OBJECTS.size())));
            case 5 -> write(put(object).onlyIf(versionsSeen.getOrDefault(object, 0L)));
            case 6 -> write(Entry.delete(object));
            default -> write(put(object));
        }
    }

    private Entry put(String object) {
        return Entry.put(object, freshValues.getAsLong());
    }

    private void write(Entry... entries) throws ExecutionException, TimeoutException, InterruptedException {
        List<Update> updates = Stream.of(entries).map(RandomClient::update).toList();
        Write write = history.write(member, List.of(entries));
        try {
            Receipt receipt = stillframe.updateAll(updates).get(TIMEOUT_SECONDS, SECONDS);
            write.acknowledged(receipt.version(), receipt.clock());
        } catch (ExecutionException failed) {
            if (failed.getCause() instanceof StillframeException refusal) {
                write.failed(refusal);
                if (refusal.reason() == StillframeException.Reason.VERSION_MISMATCH) {
                    return;
                }
            }
            throw failed;
        }
    }

    private static Update update(Entry entry) {
        Update update = entry.deletes() ? Update.delete(entry.object()) : Update.set(entry.object(), entry.value());
        return entry.ifVersion() < 0 ? update : update.ifVersion(entry.ifVersion());
    }

    private void scan(String object) throws ExecutionException, TimeoutException, InterruptedException {
        Scan scan = history.scan(member, List.of(object));
        Snapshot<Long> snapshot = stillframe.scan(object, Long.class).get(TIMEOUT_SECONDS, SECONDS);
        note(scan, snapshot);
        scan.returned(snapshot.clock());
    }

    private void scanAll() throws ExecutionException, TimeoutException, InterruptedException {
        Scan scan = history.scan(member, OBJECTS);
        Snapshots<Long> snapshots = stillframe.scanAll(OBJECTS, Long.class).get(TIMEOUT_SECONDS, SECONDS);
        snapshots.objects().values().forEach(snapshot -> note(scan, snapshot));
        scan.returned(snapshots.clock());
    }

    private void note(Scan scan, Snapshot<Long> snapshot) {
        for (Segment<Long> segment : snapshot.segments()) {
            // A rogue may write any JSON. Its hash is recorded instead.
            long value =
                    segment instanceof Segment.Unreadable<Long> odd ? odd.json().hashCode() : segment.orElse(0L);
            scan.saw(snapshot.object(), segment.member(), segment.version(), value);
        }
        versionsSeen.put(snapshot.object(), snapshot.segment(member).version());
    }
}
