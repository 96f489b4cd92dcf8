package io.stillframe.vertx.internal.bus;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PinnedTlsTest extends BusFixture {
    private static final byte[] HELLO = {1};

    private final Random random = new Random(1);
    private final List<Identity> members =
            Stream.generate(() -> Identity.generate(random)).limit(3).toList();
    private final List<PublicKeys> keys =
            members.stream().map(Identity::publicKeys).toList();
    private final Identity stranger = Identity.generate(random);

    @Test
    void membersTalkAndFindOneThatReturns() {
        Peer zero = start(0, tls(0));
        Peer one = start(1, tls(1));
        byte[] large = new byte[300_000];
        random.nextBytes(large);

        zero.reach(one, large);
        one.reach(zero, HELLO);
        one.vertx().close().await();

        zero.reach(start(1, tls(1)), HELLO);
    }

    @Test
    void aMemberIsHeardUnderItsOwnNumberAlone() {
        Peer zero = start(0, tls(0));

        assertTrue(write(zero, tls(2), Wire.frame(1, 0, HELLO)).wasAnsweredBeforeItEnded());
        assertEquals(List.of(), zero.received());

        write(zero, tls(2), Wire.frame(2, 0, HELLO));
        await().until(() -> zero.received().size() == 1);
    }

    @Test
    void aStrangerIsRefusedAsAClient() {
        Peer zero = start(0, tls(0));

        Call call = write(zero, new PinnedTls(keys, 1, stranger), Wire.frame(1, 0, HELLO));

        assertFalse(call.wasAnsweredBeforeItEnded());
        assertEquals(List.of(), zero.received());
    }

    @Test
    void neitherAStrangerNorAnotherMemberIsAcceptedAsTheServer() {
        for (Identity impostor : List.of(stranger, members.get(2))) {
            Peer server = start(0, new PinnedTls(keys, 0, impostor));

            Call call = write(server, tls(1), Wire.frame(1, 0, HELLO));

            assertFalse(call.wasAnsweredBeforeItEnded());
            assertEquals(List.of(), server.received());
            server.vertx().close().await();
        }
    }

    @Test
    void plainTcpIsRefused() throws IOException {
        Peer zero = start(0, tls(0));
        try (Socket plain = connect(0)) {
            plain.getOutputStream().write(Wire.frame(1, 0, HELLO));
            awaitClose(plain);
        }
        assertEquals(List.of(), zero.received());
    }

    @Test
    void framesAreGuardedInsideTlsToo() {
        Peer zero = start(0, tls(0));
        byte[] lie = Wire.frame(1, 0, HELLO);
        ByteBuffer.wrap(lie).putInt(lie.length - 5, Integer.MAX_VALUE - 100);

        Call call = write(zero, tls(1), lie);

        assertTrue(call.wasAnsweredBeforeItEnded());
        assertEquals(List.of(), zero.received());
    }

    @Test
    void aHostThatKeepsConnectingUsesUpOnlyItsOwnHandshakesAndOnlyForASecond() throws IOException {
        InetAddress greedy = InetAddress.getByAddress(new byte[] {127, 0, 0, 2});
        ConnectionLimiter limiter = new ConnectionLimiter(2);

        assertTrue(limiter.take(greedy, 0));
        assertTrue(limiter.take(greedy, 1));
        assertFalse(limiter.take(greedy, 999_999_999));
        assertTrue(limiter.take(InetAddress.getLoopbackAddress(), 999_999_999));
        assertTrue(limiter.take(greedy, 1_000_000_000));
    }

    @Test
    void aPeerThatHangsUpOnEveryProbeIsTriedOnceASecond() throws IOException {
        try (ServerSocket liar = listen(1)) {
            long began = System.nanoTime();
            start(0, tls(0)).transport().send(1, HELLO);

            for (int i = 0; i < 3; i++) {
                try (Socket probe = liar.accept()) {
                    probe.shutdownOutput();
                    awaitClose(probe);
                }
            }

            assertTrue(System.nanoTime() - began >= 2_000_000_000L, "three probes in under two seconds");
        }
    }

    @Test
    void aPeerThatAnswersAndThenHangsUpIsFoundOnceASecond() {
        Peer zero = start(0, tls(0));
        start(1, tls(1));
        ContextInternal context = ((VertxInternal) zero.vertx()).createEventLoopContext();
        PeerFinder finder = new PeerFinder(
                context,
                new NameLookup(context.nettyEventLoop(), NameLookup.Sources.ofThisJvm()),
                1,
                addresses.get(1),
                tls(0));
        long began = System.nanoTime();

        for (int i = 0; i < 3; i++) {
            finder.find().join();
        }

        assertTrue(System.nanoTime() - began >= 2_000_000_000L, "three probes in under two seconds");
    }

    @Test
    void aPausedMemberIsHeardInOrderAfterThePause() {
        Peer zero = start(0, tls(0));
        Peer one = start(1, tls(1));
        List<Integer> sizes = new CopyOnWriteArrayList<>();
        zero.transport().listenToLinks((frame, link) -> {
            sizes.add(frame.length);
            zero.transport().pause(link, Duration.ofMillis(2));
        });
        List<Integer> sent = IntStream.range(0, 200)
                .mapToObj(i -> i % 10 == 0 ? 1000 * i : i)
                .toList();

        sent.forEach(size -> one.transport().send(0, new byte[size]));

        await().until(() -> sizes.size() == sent.size());
        assertEquals(sent, sizes);
    }

    private PinnedTls tls(int member) {
        return new PinnedTls(keys, member, members.get(member));
    }

    private record Call(Channel channel, HeartbeatMonitor heartbeats) {
        /** Waits for the connection to end, and says whether TLS had let a heartbeat through. */
        boolean wasAnsweredBeforeItEnded() {
            channel.closeFuture().syncUninterruptibly();
            return heartbeats
                    .first()
                    .handle((heartbeat, failure) -> failure == null)
                    .join();
        }
    }

    /** Connects to member 0's address as the bus would, but writes any bytes. */
    private Call write(Peer host, PinnedTls tls, byte[] bytes) {
        HeartbeatMonitor heartbeats = new HeartbeatMonitor();
        Channel channel = new Bootstrap()
                .group(((VertxInternal) host.vertx()).nettyEventLoopGroup())
                .channelFactory(GuardedSockets.PLATFORM.channelFactory(false))
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        channel.pipeline().addLast(tls.client(0), heartbeats);
                    }
                })
                .connect("127.0.0.1", addresses.get(0).port())
                .syncUninterruptibly()
                .channel();
        channel.writeAndFlush(Unpooled.wrappedBuffer(bytes)).awaitUninterruptibly();
        return new Call(channel, heartbeats);
    }
}
