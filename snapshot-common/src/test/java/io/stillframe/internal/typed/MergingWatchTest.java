package io.stillframe.internal.typed;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.internal.request.Selection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class MergingWatchTest {
    private final BlockingQueue<String> calls = new LinkedBlockingQueue<>();
    private final Semaphore returns = new Semaphore(0);
    private final MergingWatch watch = new MergingWatch(new Selection.Prefixed(""), changes -> () -> {
        calls.add(changes.objects().values().stream()
                .map(object -> object.object() + "=" + object.segment(0).orElse("-"))
                .collect(Collectors.joining(" ")));
        returns.acquireUninterruptibly();
    });

    @AfterEach
    void stop() {
        watch.close();
        returns.release();
    }

    @Test
    void objectsThatCameAndWentUnseenDoNotPileUp() throws InterruptedException {
        watch.all(objects("old", "1"));
        assertEquals("old=1", calls.take());
        for (int i = 0; i < 1000; i++) {
            watch.changed(objects("brief" + i, "1"));
            watch.changed(objects("brief" + i, "-"));
        }
        watch.changed(objects("old", "-"));
        watch.changed(objects("new", "2"));
        returns.release();
        assertEquals("new=2 old=-", calls.take());
    }

    @Test
    void aNewStartReportsWhatVanishedAndStalenessComesInOrder() throws InterruptedException {
        watch.onStale(calls::add);
        watch.all(objects("a", "1"));
        assertEquals("a=1", calls.take());
        watch.changed(objects("unseen", "1"));
        watch.all(objects("b", "2"));
        watch.stale("broken");
        watch.stale("still broken");
        returns.release(2);
        assertEquals(List.of("a=- b=2", "broken"), List.of(calls.take(), calls.take()));
        watch.all(objects("b", "2"));
        assertEquals("b=2", calls.take());
        assertFalse(watch.isStale());
    }

    private static Snapshots<String> objects(String name, String value) {
        Segment<String> segment =
                value.equals("-") ? new Segment.Empty<>(0) : new Segment.Present<>(0, 1, value, value);
        return new Snapshots<>(
                List.of(1L), new TreeMap<>(Map.of(name, new Snapshot<>(name, List.of(1L), List.of(segment)))));
    }
}
