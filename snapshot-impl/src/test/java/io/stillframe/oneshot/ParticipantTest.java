package io.stillframe.oneshot;

import static io.stillframe.oneshot.OneShotTest.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.stillframe.Transport;
import io.stillframe.agreement.Codecs;
import io.stillframe.agreement.Decision;
import io.stillframe.agreement.Lattices;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** One-shot agreement by the clock, over a transport that delivers at once. */
class ParticipantTest {
    /** Long enough for a busy machine. */
    private static final Duration ROUND = Duration.ofMillis(800);

    private static final OneShot<Long> HIGHEST = OneShot.of(Lattices.<Long>max(), Codecs.longs());

    private final List<MemberKey> keys =
            Stream.generate(MemberKey::generate).limit(4).toList();
    private final List<String> publicKeys =
            keys.stream().map(MemberKey::publicKey).toList();
    private final Map<Integer, Consumer<byte[]>> receivers = new ConcurrentHashMap<>();
    private final AtomicInteger frames = new AtomicInteger();
    private final List<Participant<Long>> members = new ArrayList<>();

    @AfterEach
    void close() {
        members.forEach(Participant::close);
    }

    @Test
    void agreementsRunSideBySideAndAMemberOnOtherTermsIsNotHeard() throws Exception {
        for (int me = 0; me < 4; me++) {
            members.add(HIGHEST.join(me == 3 ? "another cluster" : "ours", publicKeys, keys.get(me), transport(me)));
        }
        HIGHEST.inMemory(List.of(1L, 2L, 3L, 4L)); // Loads the code before the clock runs.
        Instant start = Instant.now().plus(ROUND);
        List<CompletableFuture<Decision<Long>>> up = new ArrayList<>();
        List<CompletableFuture<Decision<Long>>> down = new ArrayList<>();
        for (int me = 0; me < 4; me++) {
            up.add(members.get(me).propose("up", 10L + me, start, ROUND));
            down.add(members.get(me).propose("down", 100L - me, start, ROUND));
            receivers.get(me).accept(new byte[100]);
        }
        for (int me = 0; me < 3; me++) {
            assertEquals(new Decision<>(12L, true, Set.of(3), 3), up.get(me).get(30, TimeUnit.SECONDS));
            assertEquals(new Decision<>(100L, true, Set.of(3), 3), down.get(me).get(30, TimeUnit.SECONDS));
        }
        assertEquals(new Decision<>(13L, false, Set.of(0, 1, 2), 3), up.get(3).get(30, TimeUnit.SECONDS));
        assertFalse(down.get(3).get(30, TimeUnit.SECONDS).timely());
        assertEquals(2 * 3 * 4 * 3, frames.get(), "one frame for each agreement, round, member and peer");
    }

    @Test
    void closingFailsWhatIsRunningAndRefusesMore() {
        Participant<Long> member = HIGHEST.join(
                "ours", publicKeys, MemberKey.fromSecret(keys.get(1).secret()), transport(1));
        Instant start = Instant.now().plusSeconds(600);
        CompletableFuture<Decision<Long>> waiting = member.propose("x", 1L, start, ROUND);
        assertThrows(IllegalStateException.class, () -> member.propose("x", 2L, start, ROUND));

        member.close();
        ExecutionException failure = assertThrows(ExecutionException.class, () -> waiting.get(30, TimeUnit.SECONDS));
        assertInstanceOf(CancellationException.class, failure.getCause());
        assertThrows(IllegalStateException.class, () -> member.propose("y", 1L, start, ROUND));
    }

    @Test
    void mistakesAreRefusedWithTheirCause() {
        String mine = publicKeys.get(0);
        assertRefused("not among", () -> HIGHEST.join("ours", publicKeys, MemberKey.generate(), transport(0)));
        assertRefused("same key", () -> HIGHEST.join("ours", List.of(mine, mine), keys.get(0), transport(0)));
        assertRefused("member 1", () -> HIGHEST.join("ours", List.of(mine, "?"), keys.get(0), transport(0)));
        members.add(HIGHEST.join("ours", publicKeys, keys.get(0), transport(0)));
        Instant soon = Instant.now().plusSeconds(60);
        assertRefused("already over", () -> refuse("x", Instant.EPOCH, ROUND));
        assertRefused("more than a day", () -> refuse("x", Instant.MAX, ROUND));
        assertRefused("a round lasts", () -> refuse("x", soon, Duration.ZERO));
        assertRefused("200 characters", () -> refuse("x".repeat(201), soon, ROUND));
    }

    private void refuse(String name, Instant start, Duration round) {
        assertNull(members.get(0).propose(name, 1L, start, round));
    }

    private Transport transport(int me) {
        return new Transport() {
            @Override
            public void send(int member, byte[] frame) {
                frames.incrementAndGet();
                receivers.get(member).accept(frame);
            }

            @Override
            public void listen(Consumer<byte[]> receiver) {
                receivers.put(me, receiver);
            }
        };
    }
}
