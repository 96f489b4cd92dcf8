package io.stillframe.internal.transfer;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Limits;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Two peers offer one owner's large state. Time passes in milliseconds, and a correct peer answers in one. */
class FetcherTest {
    private static final Limits LIMITS = new Limits(1000, 8, 128 << 10);
    private static final long MILLISECOND = 1_000_000;
    private static final int FIRST = 1;
    private static final int SECOND = 2;

    private final Stamped wanted = state(1000);
    private final StateCache states = new StateCache(View.initial(4), LIMITS);
    private final Map<Integer, Fetch> asked = new HashMap<>();
    private final Map<Stamp, Stamped> offered = new HashMap<>();
    private final Fetcher fetcher = new Fetcher(
            states,
            LIMITS,
            new DelayBound(Duration.ofMillis(25), Duration.ofSeconds(5)),
            0,
            (peer, fetch) -> asked.put(peer, (Fetch) fetch));
    private long millis;

    /** It takes about a hundred chunks, and shares nothing with the state of another timestamp. */
    private static Stamped state(long timestamp) {
        MemberState state = MemberState.EMPTY;
        for (int i = 0; i < 100; i++) {
            state = state.with(new Leaf("name" + i, timestamp, "1".repeat(200).getBytes(StandardCharsets.UTF_8)));
        }
        return new Stamped(new Stamp(0, timestamp, state.hash(), new byte[64]), state);
    }

    /** The second peer is correct. The first offers a state whenever it can, and answers once in so many milliseconds. */
    private void fetchBeside(Supplier<Stamped> firstOffers, int firstTakes) {
        for (; states.get(wanted.stamp()) == null && millis < 30_000; millis++) {
            offer(FIRST, firstOffers);
            if (millis % firstTakes == 0) {
                answer(FIRST);
            }
            answer(SECOND);
            offer(SECOND, () -> wanted);
        }
    }

    private void offer(int peer, Supplier<Stamped> offers) {
        if (!fetcher.busyWith(peer) && states.get(wanted.stamp()) == null) {
            Stamped next = offers.get();
            offered.put(next.stamp(), next);
            fetcher.start(peer, next.stamp(), millis * MILLISECOND - MILLISECOND / 2);
        }
    }

    private void answer(int peer) {
        Fetch fetch = asked.remove(peer);
        if (fetch != null) {
            byte[] subtrees = Subtrees.cut(offered.get(fetch.target()).state(), fetch, Subtrees.chunkBytes(LIMITS));
            fetcher.accept(peer, new Chunk(fetch.id(), subtrees), millis * MILLISECOND);
        }
    }

    @Test
    void aLargeStateIsFetchedOnceWhenBothAreCorrect() {
        fetchBeside(() -> wanted, 1);
        assertTrue(millis < 200, millis + " ms");
        assertTrue(fetcher.bytesFetched() < 1.2 * wanted.state().bytes(), fetcher.bytesFetched() + " bytes");
    }

    @Test
    void aPeerThatDripsChunksDoesNotHoldUpTheOther() {
        fetchBeside(() -> wanted, 150);
        assertTrue(millis < 1000, millis + " ms");
    }

    @Test
    void norDoesOneThatSendsOldStatesOneAfterAnother() {
        AtomicLong timestamp = new AtomicLong();
        fetchBeside(() -> state(timestamp.incrementAndGet()), 1);
        assertTrue(millis < 1000, millis + " ms");
    }
}
