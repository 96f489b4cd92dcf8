package io.stillframe.contract;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Deletion;
import io.stillframe.Listing;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.Update;
import io.stillframe.Watch;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The part of {@link StillframeContract} that is about names, prefixes and watches of many objects. */
abstract class ManyObjectsContract extends ValuesContract {
    static final Duration TIMEOUT = Duration.ofSeconds(60);

    @Test
    void anyTextIsANameAndNamesComeInTheOrderOfTheirBytes() {
        List<String> names =
                List.of("ü/%41?#&=", "ü/../x", "ü/a b", "ü/a+b", "ü/köln@example.com", "ü/x/watch", "ü/\uFF21", "ü/😀");
        member(0)
                .updateAll(names.stream().map(name -> Update.set(name, name)).toList())
                .join();
        names.forEach(name -> assertEquals(
                name, member(1).scan(name, String.class).join().segment(0).value()));
        assertEquals(
                names,
                List.copyOf(member(1)
                        .scanPrefix("ü/", String.class)
                        .join()
                        .objects()
                        .keySet()));
        assertEquals(
                names,
                List.copyOf(
                        member(1).scanAll(names, String.class).join().objects().keySet()));
        assertEquals(names, List.copyOf(member(1).list("ü/").join().versions().keySet()));
        assertEquals(Set.of("ü/a b"), member(1).list("ü/a ").join().versions().keySet());
        CompletableFuture<String> watched = new CompletableFuture<>();
        try (Watch watch = member(1)
                .watch(
                        "ü/x/watch",
                        String.class,
                        one -> watched.complete(one.segment(0).value()))) {
            assertEquals("ü/x/watch", watched.join());
            assertFalse(watch.isStale());
        }
    }

    @Test
    void aDeleteByPrefixEmptiesOnlyThisMembersSegmentsAndAListingShowsTheRest() {
        long kept = member(0)
                .updateAll(List.of(Update.set("old/a", 1), Update.set("old/b", 1), Update.set("older", 1)))
                .join()
                .version();
        long others = member(1).update("old/b", 2).join().version();
        Deletion deletion = member(0).deletePrefix("old/").join();
        Listing listing = member(2).list("old").join();

        assertEquals(2, deletion.deleted());
        assertEquals(deletion.receipt().version(), listing.clock().get(0));
        assertEquals(
                Map.of("old/b", List.of(0L, others, 0L, 0L), "older", List.of(kept, 0L, 0L, 0L)), listing.versions());
        assertEquals(0, member(0).deletePrefix("old/").join().deleted());
    }

    @Test
    void aWatchByNamesGivesEachAndThenOnlyWhatChanged() throws InterruptedException {
        BlockingQueue<Snapshots<Integer>> seen = new LinkedBlockingQueue<>();
        try (Watch watch = member(1).watchAll(List.of("named a", "named+b"), Integer.class, seen::add)) {
            assertEquals(Map.of("named a", -1, "named+b", -1), values(seen.take()));
            member(0).update("named c", 1).join();
            member(0).update("named+b", 2).join();
            assertEquals(Map.of("named+b", 2), values(seen.take()));
            member(0).delete("named+b").join();
            assertEquals(Map.of("named+b", -1), values(seen.take()));
            assertFalse(watch.ended().isDone());
        }
    }

    @Test
    void aStalledWatcherOfAPrefixLosesNoChange() throws InterruptedException {
        member(0)
                .updateAll(List.of(Update.set("slow/gone", 0), Update.set("slow/same", 0)))
                .join();
        CompletableFuture<Void> released = new CompletableFuture<>();
        BlockingQueue<Snapshots<Integer>> seen = new LinkedBlockingQueue<>();
        try (Watch watch = member(1).watchPrefix("slow/", Integer.class, changes -> {
            seen.add(changes);
            released.join();
        })) {
            assertEquals(Map.of("slow/gone", 0, "slow/same", 0), values(seen.take()));
            member(0).delete("slow/gone").join();
            Map<String, Integer> expected = new HashMap<>(Map.of("slow/gone", -1));
            for (int i = 0; i < 20; i++) {
                member(0).update("slow/" + i, i).join();
                expected.put("slow/" + i, i);
            }
            released.complete(null);
            Map<String, Integer> changed = new HashMap<>();
            while (!changed.containsKey("slow/19")) {
                Snapshots<Integer> changes = seen.take();
                changes.objects().values().forEach(object -> assertEquals(changes.clock(), object.clock()));
                changed.putAll(values(changes));
            }
            assertEquals(expected, changed);
            assertFalse(watch.ended().isDone());
        }
    }

    @Test
    void aWatcherThatThrowsIsLogged() {
        List<LogRecord> logged = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger(Watch.class.getName());
        log.setFilter(event -> !logged.add(event));
        try {
            RuntimeException thrown = new IllegalStateException("oops");
            Watch watch = member(0).watchPrefix("logged/", Object.class, changes -> {
                throw thrown;
            });
            assertSame(
                    thrown,
                    assertThrows(CompletionException.class, watch.ended()::join).getCause());
            assertTrue(logged.stream()
                    .anyMatch(event -> thrown.equals(event.getThrown())
                            && event.getMessage().contains("logged/")));
        } finally {
            log.setFilter(null);
        }
    }

    /** Member 0's values, with -1 for none. */
    static Map<String, Integer> values(Snapshots<Integer> snapshots) {
        return snapshots.objects().values().stream()
                .collect(Collectors.toMap(
                        Snapshot::object, object -> object.segment(0).orElse(-1)));
    }
}
