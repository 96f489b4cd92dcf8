package io.stillframe.oneshot;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import io.stillframe.Transport;
import io.stillframe.agreement.Codecs;
import io.stillframe.agreement.Decision;
import io.stillframe.agreement.Lattices;
import io.stillframe.internal.ports.FreePorts;
import io.stillframe.vertx.EventBusTransport;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * One-shot agreement between clustered Vert.x instances, over TCP. The clock advances only when every frame has
 * arrived, so a slow machine makes no member late.
 */
class OneShotOverBusTest {
    private static final Duration ROUND = Duration.ofSeconds(1);
    private static final Instant START = Instant.EPOCH.plus(ROUND);
    private static final OneShot<Long> HIGHEST = OneShot.of(Lattices.<Long>max(), Codecs.longs());

    private final ManualClock clock = new ManualClock();
    private final List<Vertx> buses = new ArrayList<>();
    private final List<Participant<Long>> participants = new ArrayList<>();
    private final AtomicInteger sent = new AtomicInteger();
    private final AtomicInteger received = new AtomicInteger();

    @AfterEach
    void stop() {
        participants.forEach(Participant::close);
        buses.forEach(vertx -> vertx.close().await());
    }

    @Test
    void threeRunningMembersAreEnoughOfFourAndWithSignaturesOfFive() {
        startBuses(3, 5);
        List<Participant<Long>> plain = join(HIGHEST, "plain", 4, me -> "ours");
        List<Participant<Long>> signed = join(HIGHEST.signed().tolerating(2), "signed", 5, me -> "ours");
        List<CompletableFuture<Decision<Long>>> ofFour = propose(plain, "x", 10, 11, 12);
        List<CompletableFuture<Decision<Long>>> ofFive = propose(signed, "x", 22, 21, 20);

        runAllRounds();

        for (int me = 0; me < 3; me++) {
            assertEquals(new Decision<>(12L, true, Set.of(3), 3), ofFour.get(me).join());
            assertEquals(
                    new Decision<>(22L, true, Set.of(3, 4), 8), ofFive.get(me).join());
        }
    }

    @Test
    void agreementsRunSideBySideAndAMemberOfAnotherClusterIsNotHeard() {
        startBuses(4, 4);
        List<Participant<Long>> members = join(HIGHEST, "shared", 4, me -> me == 3 ? "another cluster" : "ours");
        List<CompletableFuture<Decision<Long>>> up = propose(members, "up", 10, 11, 12, 13);
        List<CompletableFuture<Decision<Long>>> down = propose(members, "down", 100, 99, 98, 97);
        members.forEach(member -> member.receive(new byte[100]));

        runAllRounds();

        for (int me = 0; me < 3; me++) {
            assertEquals(new Decision<>(12L, true, Set.of(3), 3), up.get(me).join());
            assertEquals(new Decision<>(100L, true, Set.of(3), 3), down.get(me).join());
        }
        assertEquals(new Decision<>(13L, false, Set.of(0, 1, 2), 3), up.get(3).join());
        assertFalse(down.get(3).join().timely());
        assertEquals(2 * 3 * 4 * 3, sent.get(), "one frame for each agreement, round, member and peer");
    }

    private void startBuses(int running, int n) {
        int port = FreePorts.row(n);
        List<String> addresses = IntStream.range(port, port + n)
                .mapToObj(each -> "127.0.0.1:" + each)
                .toList();
        for (int me = 0; me < running; me++) {
            buses.add(EventBusTransport.clusteredVertx(addresses, me).await());
        }
    }

    private List<Participant<Long>> join(OneShot<Long> agreement, String busName, int n, IntFunction<String> cluster) {
        List<MemberKey> keys = Stream.generate(MemberKey::generate).limit(n).toList();
        List<String> publicKeys = keys.stream().map(MemberKey::publicKey).toList();
        List<Participant<Long>> joined = new ArrayList<>();
        for (int me = 0; me < buses.size(); me++) {
            Transport transport = counting(new EventBusTransport(buses.get(me), busName, me));
            joined.add(agreement.join(cluster.apply(me), publicKeys, keys.get(me), transport, member -> clock));
        }
        participants.addAll(joined);
        return joined;
    }

    private static List<CompletableFuture<Decision<Long>>> propose(
            List<Participant<Long>> members, String name, long... proposals) {
        return IntStream.range(0, proposals.length)
                .mapToObj(me -> members.get(me).propose(name, proposals[me], START, ROUND))
                .toList();
    }

    private void runAllRounds() {
        while (clock.runNextTasks()) {
            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(5))
                    .until(() -> received.get() == sent.get());
        }
    }

    /** Counts the frames between the members that are running. */
    private Transport counting(Transport bus) {
        return new Transport() {
            @Override
            public void send(int member, byte[] frame) {
                sent.addAndGet(member < buses.size() ? 1 : 0);
                bus.send(member, frame);
            }

            @Override
            public void listen(Consumer<byte[]> receiver) {
                bus.listen(receiver.andThen(frame -> received.incrementAndGet()));
            }
        };
    }

    private static final class ManualClock implements RoundClock {
        private record Timer(long nanos, Runnable task) {}

        private final Queue<Timer> timers = new PriorityQueue<>(Comparator.comparingLong(Timer::nanos));
        private long nanos;

        /** Jumps to the next time at which tasks are due, and runs them. Returns false if none is left. */
        boolean runNextTasks() {
            if (timers.isEmpty()) {
                return false;
            }
            nanos = timers.element().nanos();
            while (!timers.isEmpty() && timers.element().nanos() == nanos) {
                timers.remove().task().run();
            }
            return true;
        }

        @Override
        public Instant now() {
            return Instant.EPOCH.plusNanos(nanos);
        }

        @Override
        public long nanos() {
            return nanos;
        }

        @Override
        public void runAt(long due, Runnable task) {
            timers.add(new Timer(due, task));
        }

        @Override
        public void stop() {
            timers.clear();
        }
    }
}
