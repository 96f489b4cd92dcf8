package io.stillframe.vertx.internal.bus;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.MockTicker;
import io.netty.util.concurrent.Ticker;
import io.stillframe.Transport;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What member 1 can make member 0 do on a connection. The channels have no sockets, and time moves only when told. */
class ConnectionBoundsTest {
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);
    private static final byte[] EMPTY = Wire.frame(1, 0, new byte[0]);
    private static final Random RANDOM = new Random(1);
    private static final List<Identity> MEMBERS =
            Stream.generate(() -> Identity.generate(RANDOM)).limit(2).toList();
    private static final List<PublicKeys> KEYS =
            MEMBERS.stream().map(Identity::publicKeys).toList();

    private final List<EmbeddedChannel> channels = new ArrayList<>();
    private final List<Integer> links = new ArrayList<>();
    private final MockTicker ticker = Ticker.newMockTicker();
    private int readRequests;
    private InboundConnections inbound = inbound(null);

    @AfterEach
    void close() {
        channels.forEach(GuardedSockets::closeNow);
        channels.forEach(EmbeddedChannel::releaseOutbound);
    }

    @Test
    void aPauseCanBeExtendedButNotShortened() {
        EmbeddedChannel connection = accept();
        send(connection, EMPTY);

        inbound.pause(1, SECOND);
        inbound.pause(1, 3 * SECOND);
        inbound.pause(1, 1);
        send(connection, EMPTY);

        advance(3 * SECOND - 1);
        assertFalse(isRead(connection));
        assertEquals(List.of(1), links);
        advance(1);
        assertTrue(isRead(connection));
        assertEquals(List.of(1, 1), links);
    }

    @Test
    void reconnectingDoesNotEscapeAPause() {
        for (boolean tls : List.of(false, true)) {
            inbound = inbound(tls ? tls(0) : null);
            links.clear();
            inbound.pause(1, SECOND);
            for (int i = 0; i < 3; i++) {
                if (tls) {
                    new TlsPair().send(EMPTY);
                } else {
                    send(accept(), EMPTY);
                }
            }

            assertEquals(List.of(), links);
            advance(SECOND);
            assertEquals(List.of(1), links);
        }
    }

    @Test
    void neitherTlsNorTheDecoderGetsAReadDuringAPause() {
        inbound = inbound(tls(0));
        TlsPair pair = new TlsPair();
        inbound.pause(1, SECOND);
        readRequests = 0;

        pair.send(Arrays.copyOf(EMPTY, 5));

        assertEquals(0, readRequests);
        advance(SECOND);
        assertTrue(readRequests > 0);
    }

    @Test
    void readsThatAreForcedDuringAPauseEndTheConnection() {
        EmbeddedChannel connection = accept();
        send(connection, EMPTY);
        inbound.pause(1, SECOND);

        int reads = count(connection::isOpen, () -> send(connection, EMPTY));

        assertEquals(ReadGate.READS_IN_A_PAUSE + 1, reads);
        assertEquals(List.of(1), links);
    }

    @Test
    void everyEmptyFrameReachesTheReceiverWhichAloneChargesForIt() {
        inbound = inbound(tls(0));
        TlsPair pair = new TlsPair();

        for (int i = 0; i < 2 * Link.STEPS_PER_SECOND; i++) {
            pair.send(EMPTY);
        }

        assertEquals(2 * Link.STEPS_PER_SECOND, links.size());
        assertTrue(isRead(pair.accepted));
    }

    @Test
    void framesWithNoReceiverAreLimitedInNumberHoweverTheirAddressesChange() {
        EmbeddedChannel connection = accept();
        Runnable stray = () -> {
            String address = BusAddress.of("a" + RANDOM.nextInt(), 0);
            send(connection, Wire.bytes(Wire.message("1", address, new byte[600])));
        };

        assertAbout(Link.STEPS_PER_SECOND, count(() -> isRead(connection), stray));
        advance(SECOND);
        assertAbout(Link.STEPS_PER_SECOND, count(() -> isRead(connection), stray));
        assertEquals(List.of(), links);
    }

    @Test
    void framesWithNoReceiverAreLimitedInBytes() {
        EmbeddedChannel connection = accept();
        byte[] stray = Wire.bytes(Wire.message("1", BusAddress.of("other", 0), new byte[1 << 20]));

        assertAbout(9, count(() -> isRead(connection), () -> send(connection, stray)));
    }

    @Test
    void oneAbandonedFrameIsFreeAndTheNextPausesTheMember() {
        byte[] largest = Wire.frame(1, 0, new byte[Transport.MAX_FRAME_BYTES]);
        byte[] unfinished = Arrays.copyOf(largest, largest.length - 1);
        List<Boolean> read = new ArrayList<>();

        for (int i = 0; i < 4; i++) {
            EmbeddedChannel connection = accept();
            send(connection, unfinished);
            read.add(isRead(connection));
            connection.finishAndReleaseAll();
        }

        assertEquals(List.of(true, true, false, false), read);
    }

    @Test
    void aFrameCostsMemoryOnlyAsItArrivesAndLinearlyInItsSize() {
        byte[] largest = Wire.frame(1, 0, new byte[Transport.MAX_FRAME_BYTES]);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        EmbeddedChannel connection = accept();
        send(connection, EMPTY);
        long before = threads.getCurrentThreadAllocatedBytes();

        connection.writeInbound(Unpooled.wrappedBuffer(largest, 0, 100));
        long forHead = threads.getCurrentThreadAllocatedBytes() - before;
        for (int at = 100; at < largest.length; at += 1400) {
            connection.writeInbound(Unpooled.wrappedBuffer(largest, at, Math.min(1400, largest.length - at)));
        }
        long forAll = threads.getCurrentThreadAllocatedBytes() - before;

        assertEquals(List.of(1, 1), links);
        assertTrue(forHead < 4 * FrameGuard.FIRST_ARRAY_BYTES, forHead + " bytes");
        assertTrue(forAll < 3L * largest.length, forAll + " bytes");
    }

    @Test
    void aFrameThatComesByteByByteGetsOnlySoManyReads() {
        EmbeddedChannel connection = accept();
        send(connection, Arrays.copyOf(Wire.frame(1, 0, new byte[1 << 20]), 100));

        assertAbout(Link.STEPS_PER_SECOND, count(() -> isRead(connection), () -> send(connection, new byte[1])));
    }

    @Test
    void aStrangerGetsOnlyAFewReads() {
        EmbeddedChannel connection = accept();
        ByteBuf head = Unpooled.wrappedBuffer(EMPTY);

        int reads = count(connection::isOpen, () -> send(connection, new byte[] {head.readByte()}));

        assertEquals(ReadGate.READS_BEFORE_ADMISSION + 1, reads);
    }

    @Test
    void tinyTlsRecordsAreCountedEvenInOneLargeRead() {
        inbound = inbound(tls(0));
        TlsPair pair = new TlsPair();
        for (byte next : Wire.frame(1, 0, new byte[5 * Link.STEPS_PER_SECOND / 2])) {
            pair.opened.writeOutbound(Unpooled.wrappedBuffer(new byte[] {next}));
        }

        pair.exchange();

        assertEquals(List.of(), links);
        advance(SECOND);
        assertEquals(List.of(), links);
        advance(SECOND);
        assertEquals(List.of(1), links);
    }

    @Test
    void keyUpdatesPauseTheMemberAndANewConnectionGetsNoMore() {
        inbound = inbound(tls(0));
        TlsPair pair = new TlsPair();

        int updates = count(() -> isRead(pair.accepted), () -> pair.updateKeys(pair.opened));

        assertTrue(updates > 10 && updates < 80, updates + " updates");
        assertFalse(isRead(new TlsPair().accepted));
    }

    @Test
    void keyUpdatesEndAConnectionThatThisMemberOpened() {
        inbound = inbound(tls(0));
        TlsPair pair = new TlsPair();

        int updates = count(pair.opened::isOpen, () -> {
            // Time passes, so that the other end does not pause for the answers.
            ticker.advance(1, TimeUnit.SECONDS);
            pair.updateKeys(pair.accepted);
        });

        assertTrue(updates > 100 && updates < MeteredSslHandler.MAX_OVERHEAD_BYTES / 27, updates + " updates");
    }

    @Test
    void aConnectionThatThisMemberOpenedGetsOnlySoManyReads() {
        EmbeddedChannel opened = channel();
        opened.pipeline().addLast(new HeartbeatMonitor());
        register(opened);

        assertEquals(HeartbeatMonitor.MAX_PER_INTERVAL + 1, count(opened::isOpen, opened::flushInbound));
    }

    @Test
    void aPeerThatDoesNotReadItsHeartbeatsIsDisconnected() {
        EmbeddedChannel connection = accept();
        send(connection, EMPTY);

        connection.unsafe().outboundBuffer().setUserDefinedWritability(1, false);
        advance(SECOND);

        assertFalse(connection.isOpen());
    }

    /** The two ends of a connection from member 1, after the handshake. */
    private final class TlsPair {
        final EmbeddedChannel accepted = accept();
        final EmbeddedChannel opened = channel();

        TlsPair() {
            opened.pipeline().addLast(tls(1).client(0), new HeartbeatMonitor());
            register(opened);
            exchange();
        }

        void send(byte[] bytes) {
            opened.writeOutbound(Unpooled.wrappedBuffer(bytes));
            exchange();
        }

        /** In TLS 1.3 the JDK sends a key update when it is asked for another handshake. */
        void updateKeys(EmbeddedChannel end) {
            try {
                end.pipeline().get(SslHandler.class).engine().beginHandshake();
            } catch (SSLException e) {
                throw new AssertionError(e);
            }
            end.writeOutbound(Unpooled.EMPTY_BUFFER);
            exchange();
        }

        void exchange() {
            while (!opened.outboundMessages().isEmpty()
                    || !accepted.outboundMessages().isEmpty()) {
                move(opened, accepted);
                move(accepted, opened);
            }
        }

        private static void move(EmbeddedChannel from, EmbeddedChannel to) {
            ByteBuf all = Unpooled.buffer();
            for (ByteBuf part = from.readOutbound(); part != null; part = from.readOutbound()) {
                all.writeBytes(part);
                part.release();
            }
            if (all.isReadable() && to.isOpen()) {
                to.writeInbound(all);
            }
        }
    }

    private InboundConnections inbound(PinnedTls tls) {
        InboundConnections connections = new InboundConnections(2, 0, tls, ticker::nanoTime);
        connections.listen(BusAddress.of("test", 0), (frame, link) -> links.add(link));
        return connections;
    }

    private EmbeddedChannel accept() {
        EmbeddedChannel channel = channel();
        channel.pipeline().addLast(new ChannelOutboundHandlerAdapter() {
            @Override
            public void read(ChannelHandlerContext context) {
                readRequests++;
            }
        });
        inbound.guard(channel);
        register(channel);
        return channel;
    }

    private EmbeddedChannel channel() {
        EmbeddedChannel channel =
                EmbeddedChannel.builder().register(false).ticker(ticker).build();
        channels.add(channel);
        return channel;
    }

    private void advance(long nanos) {
        ticker.advance(nanos, TimeUnit.NANOSECONDS);
        for (EmbeddedChannel channel : channels) {
            channel.runPendingTasks();
        }
    }

    private static void register(EmbeddedChannel channel) {
        try {
            channel.register();
        } catch (Exception e) {
            throw new AssertionError(e);
        }
    }

    private static PinnedTls tls(int member) {
        return new PinnedTls(KEYS, member, MEMBERS.get(member));
    }

    private static void send(EmbeddedChannel connection, byte[] bytes) {
        connection.writeInbound(Unpooled.wrappedBuffer(bytes));
    }

    private static boolean isRead(EmbeddedChannel connection) {
        return connection.isOpen() && connection.config().isAutoRead();
    }

    /** How often the action can be done while the condition holds. */
    private static int count(BooleanSupplier allowed, Runnable action) {
        int count = 0;
        for (; count < 10_000 && allowed.getAsBoolean(); count++) {
            action.run();
        }
        return count;
    }

    private static void assertAbout(int bound, int count) {
        assertTrue(count > bound * 3 / 4 && count <= bound + 1, count + " against a bound of " + bound);
    }
}
