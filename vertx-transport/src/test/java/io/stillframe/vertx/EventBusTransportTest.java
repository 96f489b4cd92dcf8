package io.stillframe.vertx;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Transport;
import io.stillframe.internal.ports.FreePorts;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EventBusTransportTest {
    private final Vertx vertx = Vertx.vertx();
    private final List<byte[]> received = new CopyOnWriteArrayList<>();

    @AfterEach
    void stop() {
        vertx.close().await();
    }

    @Test
    void onALocalBusAMemberGetsItsOwnFramesAndNothingElse() {
        EventBusTransport sender = new EventBusTransport(vertx, "prices", 0);
        new EventBusTransport(vertx, "prices", 1).listen(received::add);

        vertx.eventBus().send("stillframe/prices/1", "not a frame");
        new EventBusTransport(vertx, "orders", 0).send(1, new byte[] {1});
        sender.send(2, new byte[] {2});
        sender.send(1, new byte[] {3});

        await().until(() -> !received.isEmpty());
        assertArrayEquals(new byte[] {3}, received.get(0));
    }

    @Test
    void onAnApplicationsBusTheLinkIsUnknownAndAPauseDoesNothing() {
        EventBusTransport receiver = new EventBusTransport(vertx, "prices", 1);
        CompletableFuture<Integer> link = new CompletableFuture<>();
        receiver.listenToLinks((frame, from) -> link.complete(from));

        receiver.pause(0, Duration.ofDays(1));
        new EventBusTransport(vertx, "prices", 0).send(1, new byte[] {1});

        assertEquals(
                Transport.UNKNOWN_LINK, link.orTimeout(20, TimeUnit.SECONDS).join());
    }

    @Test
    void aMemberThatListensLateOrAgainIsReached() {
        EventBusTransport sender = new EventBusTransport(vertx, "prices", 0);
        sender.send(1, new byte[0]);
        try (EventBusTransport earlier = new EventBusTransport(vertx, "prices", 1)) {
            earlier.listen(frame -> {});
        }
        new EventBusTransport(vertx, "prices", 1).listen(received::add);

        await().until(() -> {
            sender.send(1, new byte[0]);
            return !received.isEmpty();
        });
    }

    @Test
    void framesForAMemberThatIsNotThereAreDroppedBetweenAttempts() {
        AtomicInteger attempts = new AtomicInteger();
        vertx.eventBus().addOutboundInterceptor(delivery -> {
            attempts.incrementAndGet();
            delivery.next();
        });
        CompletableFuture<Long> millis = new CompletableFuture<>();

        vertx.runOnContext(loop -> {
            EventBusTransport sender = new EventBusTransport(vertx, "prices", 0);
            long began = System.nanoTime();
            for (int i = 0; i < 10_000; i++) {
                sender.send(1, new byte[0]);
            }
            millis.complete(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began));
        });

        long pauses = millis.join() / 20;
        assertTrue(attempts.get() >= 1 && attempts.get() <= 1 + pauses, attempts + " attempts");
    }

    @Test
    void sendingAndClosingOutlastVertx() {
        EventBusTransport transport = new EventBusTransport(vertx, "prices", 0);
        transport.listen(received::add);
        vertx.close().await();

        transport.send(0, new byte[0]);
        transport.close();

        assertEquals(List.of(), received);
    }

    @Test
    void aStaticClusterCarriesFramesByHostNameAndKeepsOtherAddressesLocal() {
        int port = FreePorts.row(2);
        List<String> addresses = List.of("localhost:" + port, "localhost:" + (port + 1));
        Vertx zero = EventBusTransport.clusteredVertx(addresses, 0).await();
        Vertx one = EventBusTransport.clusteredVertx(addresses, 1).await();
        try {
            new EventBusTransport(one, "prices", 1).listen(received::add);
            new EventBusTransport(zero, "prices", 0).send(1, new byte[] {7});
            await().until(() -> received.size() == 1);

            zero.eventBus().consumer("greeter", message -> message.reply("hello"));
            assertEquals(
                    "hello", zero.eventBus().request("greeter", "hi").await().body());
            assertThrows(
                    RuntimeException.class,
                    () -> one.eventBus().request("greeter", "hi").await());
        } finally {
            zero.close().await();
            one.close().await();
        }
    }

    @Test
    void badArgumentsAreNamed() {
        assertThrows(IllegalArgumentException.class, () -> new EventBusTransport(vertx, "a/b", 0));
        String noPort = EventBusTransport.clusteredVertx(List.of("localhost"), 0)
                .cause()
                .getMessage();
        assertTrue(noPort.contains("is not host:port"), noPort);
    }
}
