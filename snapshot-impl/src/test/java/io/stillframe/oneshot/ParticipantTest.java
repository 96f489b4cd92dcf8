package io.stillframe.oneshot;

import static io.stillframe.oneshot.OneShotTest.assertRefused;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Transport;
import io.stillframe.agreement.Codecs;
import io.stillframe.agreement.Decision;
import io.stillframe.agreement.Lattices;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** One participant on the real clock. {@code OneShotOverBusTest} runs several, on a clock that it controls. */
class ParticipantTest {
    private static final Duration ROUND = Duration.ofMillis(100);

    private static final OneShot<Long> HIGHEST = OneShot.of(Lattices.<Long>max(), Codecs.longs());

    private final List<MemberKey> keys =
            Stream.generate(MemberKey::generate).limit(4).toList();
    private final List<String> publicKeys =
            keys.stream().map(MemberKey::publicKey).toList();
    private final List<Participant<Long>> members = new ArrayList<>();

    @AfterEach
    void close() {
        members.forEach(Participant::close);
    }

    /** A member that is alone decides its own proposal, whether or not its rounds finish in time. */
    @Test
    void theRealClockRunsEveryRoundAndEndsNoneEarly() throws Exception {
        members.add(HIGHEST.join("ours", publicKeys.subList(0, 1), keys.get(0), transport()));
        long began = System.nanoTime();
        // After a pause of the machine round 1 is already over, and the proposal is refused.
        CompletableFuture<Decision<Long>> running = await().atMost(Duration.ofMinutes(1))
                .pollDelay(Duration.ZERO)
                .ignoreExceptionsInstanceOf(IllegalArgumentException.class)
                .until(() -> members.get(0).propose("x", 7L, Instant.now(), ROUND), Objects::nonNull);

        Decision<Long> decision = running.get(1, TimeUnit.MINUTES);
        assertEquals(7L, decision.value());
        assertEquals(3, decision.rounds());
        assertTrue(System.nanoTime() - began >= 3 * ROUND.toNanos());
    }

    @Test
    void closingFailsWhatIsRunningAndRefusesMore() {
        Participant<Long> member = HIGHEST.join(
                "ours", publicKeys, MemberKey.fromSecret(keys.get(1).secret()), transport());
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
        assertRefused("not among", () -> HIGHEST.join("ours", publicKeys, MemberKey.generate(), transport()));
        assertRefused("same key", () -> HIGHEST.join("ours", List.of(mine, mine), keys.get(0), transport()));
        assertRefused("member 1", () -> HIGHEST.join("ours", List.of(mine, "?"), keys.get(0), transport()));
        members.add(HIGHEST.join("ours", publicKeys, keys.get(0), transport()));
        Instant soon = Instant.now().plusSeconds(60);
        assertRefused("already over", () -> refuse("x", Instant.EPOCH, ROUND));
        assertRefused("more than a day", () -> refuse("x", Instant.MAX, ROUND));
        assertRefused("a round lasts", () -> refuse("x", soon, Duration.ZERO));
        assertRefused("200 characters", () -> refuse("x".repeat(201), soon, ROUND));
    }

    private void refuse(String name, Instant start, Duration round) {
        assertNull(members.get(0).propose(name, 1L, start, round));
    }

    /** No test here has a second member to talk to. */
    private static Transport transport() {
        return new Transport() {
            @Override
            public void send(int member, byte[] frame) {}

            @Override
            public void listen(Consumer<byte[]> receiver) {}
        };
    }
}
