package io.stillframe.vertx.internal.bus;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Transport;
import io.stillframe.internal.config.StartupException;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class StaticBusTest extends BusFixture {
    private static final byte[] HELLO = {1};
    private static final byte[] AGAIN = {2};

    @Test
    void membersStartInAnyOrderAndFindOneThatReturns() {
        Peer early = start(0, null);
        early.transport().send(1, HELLO);
        Peer late = start(1, null);
        await().until(() -> late.received().size() == 1);

        late.vertx().close().await();
        early.transport().send(1, HELLO);
        Peer back = start(1, null);

        early.reach(back, AGAIN);
        back.reach(early, AGAIN);
    }

    @Test
    void theLargestFrameArrivesWholeAndALargerOneIsDroppedAlone() {
        Peer sender = start(0, null);
        Peer receiver = start(1, null);
        byte[] largest = new byte[Transport.MAX_FRAME_BYTES];
        new Random(1).nextBytes(largest);

        sender.transport().send(1, new byte[Transport.MAX_FRAME_BYTES + 1]);
        sender.transport().send(1, largest);

        await().until(() -> !receiver.received().isEmpty());
        assertArrayEquals(largest, receiver.received().get(0));
    }

    @Test
    void onlySoManyFramesAndBytesWaitForAnAbsentPeer() {
        Peer sender = start(0, null);
        for (int i = 0; i < 1000; i++) {
            sender.transport().send(1, HELLO);
            sender.transport().send(2, new byte[PeerSender.MAX_BYTES / 16]);
        }
        Peer sentMany = start(1, null);
        Peer sentLarge = start(2, null);

        sender.reach(sentMany, AGAIN);
        sender.reach(sentLarge, AGAIN);

        assertEquals(
                PeerSender.MAX_FRAMES,
                sentMany.received().stream().filter(frame -> frame[0] == 1).count());
        assertEquals(
                16, sentLarge.received().stream().filter(frame -> frame[0] == 0).count());
    }

    @Test
    void aPeerThatStopsReadingIsCutOffAndServedAgainWhenItReturns() throws IOException {
        Peer sender = start(0, null);
        try (ServerSocket stalled = listen(1)) {
            for (int i = 0; i < 100; i++) {
                sender.transport().send(1, new byte[PeerSender.MAX_BYTES / 16]);
            }
            try (Socket connection = acceptAfterProbe(stalled)) {
                // Only a new probe shows that the sender gave up: reading would end the stall.
                stalled.setSoTimeout(20);
                await().ignoreExceptions().until(() -> {
                    sender.transport().send(1, HELLO);
                    stalled.accept().close();
                    return true;
                });
                assertTrue(awaitClose(connection) < PeerSender.MAX_BYTES);
            }
        }
        sender.reach(start(1, null), AGAIN);
    }

    @Test
    void aPeerThatAnswersWithAFloodOfHeartbeatsIsCutOff() throws IOException {
        Peer sender = start(0, null);
        try (ServerSocket liar = listen(1)) {
            sender.transport().send(1, HELLO);
            try (Socket connection = acceptAfterProbe(liar)) {
                byte[] heartbeats = "\1".repeat(100).getBytes(StandardCharsets.US_ASCII);
                assertThrows(IOException.class, () -> {
                    for (int i = 0; i < 1_000_000; i++) {
                        connection.getOutputStream().write(heartbeats);
                    }
                });
            }
        }
    }

    @Test
    void elevenBytesWithAFalseInnerLengthCostOnlyTheirConnection() throws IOException {
        Peer member = start(0, null);
        try (Socket stranger = connect(0)) {
            ByteBuffer lie = ByteBuffer.allocate(11).putInt(7).put(new byte[] {2, 12, 0});
            stranger.getOutputStream().write(lie.putInt(Integer.MAX_VALUE - 100).array());
            awaitClose(stranger);
        }
        start(1, null).reach(member, HELLO);
    }

    @Test
    void idleStrangersPushOutOnlyEachOther() throws IOException {
        Peer member = start(0, null);
        List<Socket> strangers = new ArrayList<>();
        try (Socket peer = connect(0)) {
            peer.getOutputStream().write(Wire.frame(1, 0, HELLO));
            await().until(() -> member.received().size() == 1);
            for (int i = 0; i <= addresses.size() + InboundConnections.EXTRA_UNIDENTIFIED; i++) {
                strangers.add(connect(0));
            }

            assertTrue(awaitClose(strangers.get(0)) < 20, "it went before its ten seconds were up");
            peer.getOutputStream().write(Wire.frame(1, 0, AGAIN));
            await().until(() -> member.received().size() == 2);
            start(2, null).reach(member, new byte[] {3});
        } finally {
            for (Socket stranger : strangers) {
                stranger.close();
            }
        }
    }

    @Test
    void aPeersNewConnectionReplacesItsOldOne() throws IOException {
        Peer member = start(0, null);
        try (Socket old = connect(0);
                Socket fresh = connect(0)) {
            old.getOutputStream().write(Wire.frame(1, 0, HELLO));
            await().until(() -> member.received().size() == 1);

            fresh.getOutputStream().write(Wire.frame(1, 0, AGAIN));

            awaitClose(old);
            await().until(() -> member.received().size() == 2);
        }
    }

    @Test
    void aPauseLongerThanTheHeartbeatsLimitStopsOneLinkAndLosesNothing() {
        Peer member = start(0, null);
        Peer paused = start(1, null);
        Peer other = start(2, null);
        List<Integer> links = new CopyOnWriteArrayList<>();
        member.transport().listenToLinks((frame, link) -> {
            links.add(link);
            if (links.size() == 1) {
                member.transport().pause(link, Duration.ofSeconds(5));
                other.transport().send(0, HELLO);
            }
        });

        for (int i = 0; i < 15; i++) {
            paused.transport().send(0, new byte[1 << 20]);
        }

        await().atMost(Duration.ofSeconds(30)).until(() -> links.size() == 16);
        assertEquals(2, links.get(1));
    }

    @Test
    void aPausedPeerIsNotReadAndHangingUpDoesNotChangeThat() throws IOException {
        Peer member = start(0, null);
        member.transport().listenToLinks((frame, link) -> {
            member.received().add(frame);
            member.transport().pause(link, Duration.ofSeconds(Long.MAX_VALUE));
        });
        ByteBuffer frame = ByteBuffer.wrap(Wire.frame(1, 0, new byte[1000]));
        try (SocketChannel peer = SocketChannel.open(new InetSocketAddress(
                InetAddress.getLoopbackAddress(), addresses.get(0).port()))) {
            peer.configureBlocking(false);
            long written = 0;
            // Between two heartbeats the member had a second to read, and it has neither read nor disconnected.
            for (int heartbeats = 0; heartbeats < 3; heartbeats++) {
                while (peer.write(frame.hasRemaining() ? frame : frame.rewind()) > 0 && written < 1 << 16) {
                    written++;
                }
                await().until(() -> peer.read(ByteBuffer.allocate(1)) == 1);
            }
            assertTrue(written < 1 << 15, written + " writes");
        }
        try (Socket again = connect(0)) {
            again.getOutputStream().write(Wire.frame(1, 0, AGAIN));
        }

        start(2, null).reach(member, HELLO);
        assertEquals(1, member.received().stream().filter(got -> got[0] != 1).count());
    }

    @Test
    void aHostThatReconnectsWithoutEndIsServedOnlySoOften() throws IOException {
        start(0, null);
        int perSecond = 2 * addresses.size() + InboundConnections.EXTRA_PLAIN_CONNECTIONS;
        int served = 0;
        long began = System.nanoTime();

        for (int i = 0; i < 6 * perSecond; i++) {
            try (Socket connection = connect(0)) {
                served += connection.getInputStream().read() == 1 ? 1 : 0;
            }
        }

        long seconds = Duration.ofNanos(System.nanoTime() - began).toSeconds() + 2;
        assertTrue(served >= perSecond && served <= seconds * perSecond, served + " in " + seconds + " s");
    }

    @Test
    void httpSharesTheBussThreadButNotItsGuards() {
        Peer member = start(0, null);
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        member.transport().listen(frame -> {
            threads.add(Thread.currentThread());
            member.received().add(frame);
        });
        int port = addresses.get(2).port();
        member.vertx()
                .createHttpServer()
                .requestHandler(request -> {
                    threads.add(Thread.currentThread());
                    request.response().end("hello");
                })
                .listen(port, "127.0.0.1")
                .await();

        start(1, null).reach(member, HELLO);
        HttpClientAgent client = member.vertx().createHttpClient();
        String answer = client.request(HttpMethod.GET, port, "127.0.0.1", "/")
                .compose(request -> request.send().compose(HttpClientResponse::body))
                .await()
                .toString();
        client.close().await();

        assertEquals("hello", answer);
        assertEquals(
                List.of("vert.x-eventloop-thread-0"),
                threads.stream().map(Thread::getName).toList());
    }

    @Test
    void aPortInUseIsNamedInOneLine() throws IOException {
        try (ServerSocket occupant = listen(0)) {
            String message =
                    assertThrows(StartupException.class, () -> start(0, null)).getMessage();
            assertTrue(message.startsWith("the bus cannot listen on 127.0.0.1:" + occupant.getLocalPort()), message);
        }
    }

    private static Socket acceptAfterProbe(ServerSocket server) throws IOException {
        try (Socket probe = server.accept()) {
            probe.getOutputStream().write(1);
            awaitClose(probe);
        }
        return server.accept();
    }
}
