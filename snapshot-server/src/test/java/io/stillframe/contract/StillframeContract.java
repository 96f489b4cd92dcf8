package io.stillframe.contract;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.util.RawValue;
import io.stillframe.Receipt;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.Stillframe;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.Update;
import io.stillframe.Watch;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

/** What every form of the API promises. Each subclass supplies one cluster of four, which all the tests share. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class StillframeContract extends ManyObjectsContract {
    static final int N = 4;

    record Stock(String itemName, int count) {}

    @Test
    void anUpdateAtOneMemberShowsInAScanAtAnother() {
        Receipt receipt = member(1).update("stock", new Stock("apple", 12)).join();
        Snapshot<Stock> stock = member(2).scan("stock", Stock.class).join();

        assertEquals(1, receipt.member());
        assertEquals(receipt.version(), receipt.clock().get(1));
        assertEquals("stock", stock.object());
        assertEquals(receipt.version(), stock.clock().get(1));
        String json = "{\"itemName\":\"apple\",\"count\":12}";
        assertEquals(
                List.of(
                        new Segment.Empty<>(0),
                        new Segment.Present<>(1, receipt.version(), new Stock("apple", 12), json),
                        new Segment.Empty<>(2),
                        new Segment.Empty<>(3)),
                stock.segments());
    }

    @Test
    void nullIsAValueAndADeletedSegmentIsNone() {
        long version = member(0).update("nothing", null).join().version();
        member(1).update("nothing", "soon gone").join();
        member(1).delete("nothing").join();

        Snapshot<String> nothing = member(2).scan("nothing", String.class).join();

        assertEquals(new Segment.Present<String>(0, version, null, "null"), nothing.segment(0));
        assertFalse(nothing.segment(0).isEmpty());
        assertTrue(nothing.segment(1).isEmpty());
        assertEquals(0, nothing.segment(1).version());
        assertThrows(NoSuchElementException.class, nothing.segment(1)::value);
    }

    @Test
    void aSegmentThatDoesNotFitTheTypeSpoilsNoOther() {
        member(0).update("count", 5).join();
        for (Object lie : List.of("5", 5.5, 1L << 40, List.of(5), "\u001b[2J" + "x".repeat(9000))) {
            member(3).update("count", lie).join();

            Snapshot<Integer> count = member(1).scan("count", Integer.class).join();

            assertEquals(5, count.segment(0).value());
            assertEquals(-1, count.segment(3).orElse(-1));
            Segment.Unreadable<?> unreadable = assertInstanceOf(Segment.Unreadable.class, count.segment(3));
            assertTrue(unreadable.reason().matches("[ -~]{1,500}"), unreadable.reason());
        }
    }

    @Test
    void numbersKeepEveryDigit() {
        BigInteger whole = new BigInteger("9".repeat(5000));
        BigDecimal fraction = new BigDecimal("0.123456789012345678901234567890");
        member(0).update("digits", List.of(whole, fraction)).join();

        Snapshot<List<Number>> typed =
                member(1).scan("digits", new TypeReference<List<Number>>() {}).join();
        Snapshot<JsonNode> tree = member(1).scan("digits", JsonNode.class).join();

        assertEquals(List.of(whole, fraction), typed.segment(0).value());
        assertEquals(fraction, tree.segment(0).value().get(1).decimalValue());
    }

    @Test
    void whateverMayBeWrittenCanBeRead() {
        String deepest = "[".repeat(200) + "]".repeat(200);
        String longestKey = "{\"" + "k".repeat((1 << 20) - 6) + "\":1}";
        for (String json : List.of(deepest, longestKey, "{\"a\":1,\"a\":\"😀\\ud800\u2028\"}")) {
            member(0).update("extreme", new RawValue(json)).join();
            Segment<Object> read = member(1)
                    .scanAll(Set.of("extreme"), Object.class)
                    .join()
                    .get("extreme")
                    .segment(0);
            assertEquals(json, assertInstanceOf(Segment.Present.class, read).json());
        }
    }

    @Test
    void theUsersMapperWritesAndReads() {
        Stillframe snake = member(0)
                .withMapper(new ObjectMapper()
                        .enable(SerializationFeature.INDENT_OUTPUT)
                        .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE));

        long version = snake.update("snake", new Stock("fig", 1)).join().version();

        assertEquals(
                new Segment.Present<>(0, version, new Stock("fig", 1), "{\"item_name\":\"fig\",\"count\":1}"),
                snake.scan("snake", Stock.class).join().segment(0));
    }

    @Test
    void oddButLegalNamesAreObjectsLikeAnyOther() {
        List<String> names = List.of(".", "..", "a:b", "watch", "Watch", "n".repeat(200));
        names.forEach(name -> member(0).update(name, name).join());
        for (String name : names) {
            assertEquals(
                    name, member(1).scan(name, String.class).join().segment(0).value());
        }
    }

    @Test
    void whatIsNotLegalFailsTheFutureAndChangesNothing() {
        Stillframe member = member(0);
        assertRefused(Reason.INVALID, member.update("a\nb", 1));
        assertRefused(Reason.INVALID, member.scan("", Object.class));
        assertRefused(Reason.INVALID, member.scanPrefix("a\0", Object.class));
        assertRefused(Reason.INVALID, member.scanAll(List.of(), Object.class));
        assertRefused(
                Reason.INVALID,
                member.watch("é".repeat(101), Object.class, snapshot -> {}).ended());
        assertRefused(Reason.INVALID, member.updateAll(List.of()));
        assertRefused(Reason.INVALID, member.deletePrefix(""));
        assertRefused(Reason.INVALID, member.list("\n"));
        assertRefused(
                Reason.INVALID,
                member.watchAll(List.of(), Object.class, changes -> {}).ended());
        assertRefused(Reason.INVALID, member.updateAll(List.of(Update.set("bad", 1), Update.delete("bad"))));
        assertRefused(Reason.INVALID, member.updateIf("bad", -1, 1));
        assertRefused(Reason.INVALID, member.update("bad", new Object()));
        assertRefused(Reason.INVALID, member.update("bad", new RawValue("1},{\"object\":\"other\",\"value\":2")));
        assertRefused(Reason.INVALID, member.update("bad", new RawValue("[".repeat(201) + "]".repeat(201))));
        assertRefused(Reason.TOO_LARGE, member.update("bad", "x".repeat(1 << 20)));
        assertRefused(Reason.TOO_LARGE, member.updateAll(each(5, i -> Update.set("bad" + i, "x".repeat(1_000_000)))));
        assertRefused(Reason.TOO_LARGE, member.updateAll(each(10_001, i -> Update.set("bad" + i, i))));
        assertRefused(Reason.TOO_LARGE, member.scanAll(each(10_000, i -> "bad" + i), Object.class));

        assertEquals(Map.of(), member.scanPrefix("bad", Object.class).join().objects());
    }

    @Test
    void oneWrongVersionRefusesAWholeBatch() {
        long version = member(0).updateIf("guarded.a", 0, 1).join().version();

        assertRefused(Reason.VERSION_MISMATCH, member(0).updateIf("guarded.a", Long.MAX_VALUE, 2));
        assertRefused(
                Reason.VERSION_MISMATCH,
                member(0)
                        .updateAll(List.of(
                                Update.set("guarded.b", 2),
                                Update.delete("guarded.a").ifVersion(0))));
        assertEquals(List.of("guarded.a"), namesUnder("guarded."));

        member(0)
                .updateAll(List.of(
                        Update.set("guarded.b", 2), Update.delete("guarded.a").ifVersion(version)))
                .join();
        assertEquals(List.of("guarded.b"), namesUnder("guarded."));
    }

    @Test
    void aScanOfManyMergesTheMembersByName() {
        member(0)
                .updateAll(List.of(Update.set("m", 0), Update.set("m.c", 0), Update.set("m:", 0)))
                .join();
        member(1)
                .updateAll(List.of(Update.set("m.a", 1), Update.set("m.c", 1), Update.set("m.", 1)))
                .join();

        Snapshots<Integer> named =
                member(2).scanAll(List.of("m.z", "m.c", "m.c"), Integer.class).join();

        assertEquals(List.of("m.", "m.a", "m.c"), namesUnder("m."));
        assertEquals(List.of("m.c", "m.z"), List.copyOf(named.objects().keySet()));
        assertEquals(
                List.of(0, 1, -1, -1),
                named.get("m.c").segments().stream().map(s -> s.orElse(-1)).toList());
        assertEquals(named.clock(), named.get("m.z").clock());
        assertEquals(
                3000,
                member(2)
                        .scanAll(each(3000, i -> "m." + i), Integer.class)
                        .join()
                        .objects()
                        .size());
    }

    @Test
    void aScanOfManyIsWholeHoweverLarge() {
        String large = "x".repeat(1_000_000);
        each(7, i -> "large." + i).forEach(name -> member(0).update(name, large).join());

        Snapshots<String> all = member(1).scanPrefix("large.", String.class).join();

        assertEquals(each(7, i -> "large." + i), List.copyOf(all.objects().keySet()));
        assertTrue(all.objects().values().stream()
                .allMatch(object -> large.equals(object.segment(0).value())));
    }

    @Test
    void racingConditionalIncrementsLoseNothing() {
        together(8, racer -> {
            Stillframe member = member(racer % 2);
            for (int done = 0; done < 10; ) {
                Segment<Integer> mine =
                        member.scan("counter", Integer.class).join().segment(racer % 2);
                try {
                    member.updateIf("counter", mine.version(), mine.orElse(0) + 1)
                            .join();
                    done++;
                } catch (CompletionException lost) {
                    assertEquals(Reason.VERSION_MISMATCH, ((StillframeException) lost.getCause()).reason());
                }
            }
        });

        Snapshot<Integer> counter = member(3).scan("counter", Integer.class).join();
        assertEquals(40, counter.segment(0).value());
        assertEquals(40, counter.segment(1).value());
    }

    @Test
    void noScanSeesHalfABatch() {
        CountDownLatch writing = new CountDownLatch(N);
        together(2 * N, actor -> {
            Stillframe member = member(actor % N);
            if (actor < N) {
                try {
                    for (int i = 1; i <= 25; i++) {
                        member.updateAll(List.of(Update.set("pair.debit", -i), Update.set("pair.credit", i)))
                                .join();
                    }
                } finally {
                    writing.countDown();
                }
            }
            do {
                Snapshots<Integer> pair = member.scanAll(Set.of("pair.debit", "pair.credit"), Integer.class)
                        .join();
                for (int owner = 0; owner < N; owner++) {
                    Segment<Integer> debit = pair.get("pair.debit").segment(owner);
                    Segment<Integer> credit = pair.get("pair.credit").segment(owner);
                    assertEquals(0, debit.orElse(0) + credit.orElse(0));
                    assertEquals(debit.version(), credit.version());
                }
            } while (writing.getCount() > 0);
        });
    }

    @Test
    void aStalledWatcherHoldsUpNoOneAndThenGetsTheLatest() {
        CompletableFuture<Void> released = new CompletableFuture<>();
        List<Integer> stalled = new CopyOnWriteArrayList<>();
        List<Integer> lively = new CopyOnWriteArrayList<>();
        try (Watch slow = member(1).watch("ticks", Integer.class, ticks -> {
                    stalled.add(ticks.segment(0).orElse(0));
                    released.join();
                });
                Watch quick = member(1)
                        .watch(
                                "ticks",
                                Integer.class,
                                ticks -> lively.add(ticks.segment(0).orElse(0)))) {
            await().atMost(TIMEOUT).until(() -> stalled.size() == 1 && lively.size() == 1);

            for (int tick = 1; tick <= 30; tick++) {
                member(0).update("ticks", tick).join();
            }
            await().atMost(TIMEOUT).until(() -> lively.contains(30));
            assertEquals(
                    30, member(1).scan("ticks", Integer.class).join().segment(0).value());
            assertEquals(List.of(0), stalled);

            released.complete(null);
            await().atMost(TIMEOUT).until(() -> stalled.contains(30));
            assertTrue(stalled.size() < 30, "it skipped nothing: " + stalled);
            assertEquals(List.copyOf(new TreeSet<>(lively)), lively);
            assertFalse(slow.ended().isDone() || quick.ended().isDone());
        }
    }

    @Test
    void aWatchEndsWhenItIsClosedOrItsWatcherThrows() {
        Watch closed = member(0).watch("brief", Object.class, snapshot -> {});
        Watch broken = member(0).watch("brief", Object.class, snapshot -> {
            throw new IllegalStateException("oops");
        });
        closed.close();

        assertNull(closed.ended().join());
        assertEquals(
                "oops",
                assertThrows(CompletionException.class, broken.ended()::join)
                        .getCause()
                        .getMessage());
    }

    @Test
    void aCallbackMayWaitForAnotherOperation() {
        Stillframe member = member(0);
        CompletableFuture<Integer> nested = member.update("nested", 1)
                .thenApply(receipt ->
                        member.scan("nested", Integer.class).join().segment(0).value());
        assertEquals(1, nested.join());
    }

    private List<String> namesUnder(String prefix) {
        return List.copyOf(
                member(3).scanPrefix(prefix, Object.class).join().objects().keySet());
    }

    private static void assertRefused(Reason reason, CompletableFuture<?> operation) {
        Throwable thrown = assertThrows(CompletionException.class, operation::join);
        StillframeException failure = assertInstanceOf(StillframeException.class, thrown.getCause());
        assertEquals(reason, failure.reason(), failure.getMessage());
        assertEquals(Outcome.NOT_APPLIED, failure.outcome());
    }

    private static <T> List<T> each(int count, IntFunction<T> make) {
        return IntStream.range(0, count).mapToObj(make).toList();
    }

    private static void together(int actors, IntConsumer part) {
        Executor ownThread = task -> new Thread(task).start();
        each(actors, actor -> CompletableFuture.runAsync(() -> part.accept(actor), ownThread))
                .forEach(CompletableFuture::join);
    }
}
