package io.stillframe.vertx;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.agreement.Codecs;
import io.stillframe.agreement.Decision;
import io.stillframe.agreement.Lattices;
import io.stillframe.oneshot.MemberKey;
import io.stillframe.oneshot.OneShot;
import io.stillframe.oneshot.Participant;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** One-shot agreement between clustered Vert.x instances, over TCP. */
class OneShotOverBusTest {
    /** Long enough for a busy machine. */
    private static final Duration ROUND = Duration.ofSeconds(1);

    private static final OneShot<Set<String>> WORDS = OneShot.of(Lattices.sets(), Codecs.sets(Codecs.strings()));

    private final List<Vertx> buses = new ArrayList<>();
    private final List<Participant<Set<String>>> participants = new ArrayList<>();

    @AfterEach
    void stop() {
        participants.forEach(Participant::close);
        buses.forEach(vertx -> vertx.close().await());
    }

    @Test
    void threeRunningMembersAreEnoughOfFourAndWithSignaturesOfFive() throws Exception {
        List<String> addresses = Ports.addresses(5).stream()
                .map(address -> "127.0.0.1:" + address.port())
                .toList();
        for (int me = 0; me < 3; me++) {
            buses.add(EventBusTransport.clusteredVertx(addresses, me).await());
        }
        awaitConnections();
        List<Participant<Set<String>>> plain = join(WORDS, "plain", 4);
        List<Participant<Set<String>>> signed = join(WORDS.signed().tolerating(2), "signed", 5);

        List<Set<String>> rehearsal = Collections.nCopies(5, Set.of("loads the code before the clock runs"));
        WORDS.inMemory(rehearsal);
        WORDS.signed().inMemory(rehearsal);
        Instant start = Instant.now().plus(ROUND);
        List<CompletableFuture<Decision<Set<String>>>> ofFour = propose(plain, start);
        List<CompletableFuture<Decision<Set<String>>>> ofFive = propose(signed, start);

        Set<String> all = Set.of("word 0", "word 1", "word 2");
        for (int me = 0; me < 3; me++) {
            assertEquals(new Decision<>(all, true, Set.of(3), 3), ofFour.get(me).get(30, TimeUnit.SECONDS));
            assertEquals(
                    new Decision<>(all, true, Set.of(3, 4), 8), ofFive.get(me).get(30, TimeUnit.SECONDS));
        }
    }

    /** Opening the first connection in a cold JVM can take longer than a round. */
    private void awaitConnections() {
        Set<List<Integer>> connected = ConcurrentHashMap.newKeySet();
        for (int me = 0; me < 3; me++) {
            int receiver = me;
            new EventBusTransport(buses.get(me), "hello", me)
                    .listen(frame -> connected.add(List.of((int) frame[0], receiver)));
        }
        await().atMost(Duration.ofSeconds(30)).until(() -> {
            for (int me = 0; me < 3; me++) {
                for (int peer = 0; peer < 3; peer++) {
                    new EventBusTransport(buses.get(me), "hello", me).send(peer, new byte[] {(byte) me});
                }
            }
            return connected.size() == 9;
        });
    }

    private List<Participant<Set<String>>> join(OneShot<Set<String>> agreement, String cluster, int n) {
        List<MemberKey> keys = Stream.generate(MemberKey::generate).limit(n).toList();
        List<String> publicKeys = keys.stream().map(MemberKey::publicKey).toList();
        List<Participant<Set<String>>> joined = IntStream.range(0, 3)
                .mapToObj(me -> agreement.join(
                        cluster, publicKeys, keys.get(me), new EventBusTransport(buses.get(me), cluster, me)))
                .toList();
        participants.addAll(joined);
        return joined;
    }

    private static List<CompletableFuture<Decision<Set<String>>>> propose(
            List<Participant<Set<String>>> members, Instant start) {
        return IntStream.range(0, 3)
                .mapToObj(me -> members.get(me).propose("words", Set.of("word " + me), start, ROUND))
                .toList();
    }
}
