package io.stillframe.server.internal.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.util.AttributeKey;
import io.stillframe.server.internal.http.LoopShare.ClientLane;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.net.impl.ConnectionBase;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One client's socket, below TLS. It reads only within the clients' share of the loop, and bounds what is decoded ahead. */
final class ClientConnection extends ChannelInboundHandlerAdapter {
    private static final AttributeKey<ClientConnection> KEY = AttributeKey.valueOf(ClientConnection.class.getName());
    /** What any connection may have waiting, so that an ordinary request is never cut off. */
    private static final int FREE_BYTES = 2 * HttpLimits.READ_BYTES;

    /** Enough for nearly every request that has no large body. */
    private static final int SMALL_READ_BYTES = 4 << 10;

    private static final int LARGE_READ_BYTES = 256 << 10;

    private final Connections connections;
    private final Channel channel;
    private final Runnable arrived;
    private final Queue<ByteBuf> held = new ArrayDeque<>(2);
    private final ClientRequests requests;
    private final Runnable deliver = this::deliver;

    private @Nullable ChannelHandlerContext first;
    private Places.@Nullable Place place;
    /** Whether the last read filled its buffer, so that more is likely to follow. */
    private boolean filled;

    private boolean stoppedReading;
    private boolean turnDue;
    private boolean delivering;
    private boolean shrunk;
    private int pauses;
    private long reserved;

    private ClientConnection(Channel channel, Connections connections, Runnable arrived) {
        this.channel = channel;
        this.connections = connections;
        this.arrived = arrived;
        this.requests = new ClientRequests(channel, this::setIdle);
    }

    /** Takes over a socket, and says when it has been counted. */
    static ClientConnection attach(Channel channel, Connections connections, Runnable arrived) {
        ClientConnection connection = new ClientConnection(channel, connections, arrived);
        channel.attr(KEY).set(connection);
        channel.config().setRecvByteBufAllocator(connection.new ReadSizes());
        channel.pipeline().addFirst(connection);
        return connection;
    }

    static ClientConnection of(HttpConnection http, Connections connections) {
        Channel channel = ((ConnectionBase) http).channel();
        ClientConnection known = channel.attr(KEY).get();
        // One may have been accepted just before the acceptor was installed.
        return known != null ? known : attach(channel, connections, () -> {});
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        first = context;
        connections.add(this);
        channel.closeFuture().addListener(closed -> forget());
        connections.share().later(ClientLane.GUESTS, arrived);
    }

    /** Is called once Vert.x has set up its decoder and encoder. */
    void beginHttp() {
        WholeAnswers.install(channel.pipeline(), this);
        channel.pipeline().addAfter("httpDecoder", null, requests);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object read) {
        ByteBuf bytes = (ByteBuf) read;
        filled = !bytes.isWritable();
        held.add(bytes);
        connections.countUnhandled(bytes.capacity());
        // To stop and start reading takes two system calls, and after one small request a client usually waits anyway.
        boolean small = !filled && bytes.capacity() <= SMALL_READ_BYTES;
        if (pauses > 0 || turnDue || !(small || connections.share().hasTime())) {
            stopReading();
        }
        takeTurn();
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        // It was passed on after each buffer. A second one would make the TLS handler ask for more.
    }

    private void takeTurn() {
        if (pauses == 0 && !turnDue) {
            turnDue = true;
            connections.share().run(lane(ClientLane.REQUESTS), deliver);
        }
    }

    private void deliver() {
        turnDue = false;
        ChannelHandlerContext context = Objects.requireNonNull(first);
        // Vert.x stops reading too, while it handles a buffer. So ours is undone before that, and done again after.
        if (stoppedReading) {
            stoppedReading = false;
            channel.config().setAutoRead(true);
        }
        while (pauses == 0 && !held.isEmpty()) {
            ByteBuf bytes = held.remove();
            connections.countUnhandled(-bytes.capacity());
            requests.countUndecoded(bytes.readableBytes());
            delivering = true;
            context.fireChannelRead(bytes);
            context.fireChannelReadComplete();
            delivering = false;
            account();
        }
        if (pauses > 0 && !held.isEmpty()) {
            stopReading();
        }
    }

    /** Whether bytes that were read are being handled right now. */
    boolean isDelivering() {
        return delivering;
    }

    /** Runs a step of an answer within the clients' share of the loop. */
    void answerInTurn(Runnable step) {
        connections.share().run(lane(ClientLane.ANSWERS), step);
    }

    private void stopReading() {
        if (channel.config().isAutoRead()) {
            stoppedReading = true;
            channel.config().setAutoRead(false);
        }
    }

    private void account() {
        long needed = channel.isOpen() ? Math.max(0, requests.waitingBytes() - FREE_BYTES) : 0;
        if (needed <= reserved) {
            connections.readAhead().release(reserved - needed);
            reserved = needed;
        } else if (connections.readAhead().tryTake(needed - reserved)) {
            reserved = needed;
        } else {
            close();
        }
    }

    /** Handles no more bytes until each pause has had its {@link #resume}. */
    void pause() {
        pauses++;
    }

    void resume() {
        if (--pauses == 0 && !turnDue && !held.isEmpty()) {
            turnDue = true;
            connections.share().later(lane(ClientLane.REQUESTS), deliver);
        }
    }

    /** Pauses after a 429, and says for how long. */
    Duration rest(boolean countBody) {
        Duration time =
                connections.retries().rest(countBody ? Math.max(0, requests.bodyBytes()) : 0, System.nanoTime());
        pause();
        var unused = channel.eventLoop().schedule(this::resume, time.toNanos(), TimeUnit.NANOSECONDS);
        return time;
    }

    /** A guest's work has a lane of its own, so that a probe does not wait behind the clients. */
    ClientLane lane(ClientLane usual) {
        return isServed() ? usual : ClientLane.GUESTS;
    }

    boolean isServed() {
        return place != null;
    }

    void takePlace(Places.Place taken) {
        place = taken;
    }

    void leavePlace() {
        if (place != null) {
            place.release();
            place = null;
        }
    }

    /** Keeps its place from being taken until the current request is answered. */
    void setBusy() {
        if (place != null) {
            place.setBusy();
        }
    }

    private void setIdle() {
        if (place != null) {
            place.setIdle();
        }
    }

    ClientRequests requests() {
        return requests;
    }

    void beginRequest() {
        requests.begin();
        shrinkIfCrowded();
        account();
    }

    /** The kernel would otherwise take megabytes for a reader that has stalled, from memory that the peers' sockets share. */
    void shrinkIfCrowded() {
        if (!shrunk && connections.crowded() && channel.isOpen()) {
            shrunk = true;
            channel.config().setOption(ChannelOption.SO_SNDBUF, HttpLimits.PIECE_BYTES);
        }
    }

    boolean isOpen() {
        return channel.isOpen();
    }

    /** Closes at once, without waiting for the client to read anything. */
    void close() {
        var unused = Objects.requireNonNull(first).close();
    }

    private void forget() {
        for (ByteBuf bytes : held) {
            connections.countUnhandled(-bytes.capacity());
            bytes.release();
        }
        held.clear();
        account();
        requests.finish();
        connections.remove(this);
    }

    /** Reads little at a time, as a buffer may have to wait for its turn; but a body in large steps, which costs less. */
    private final class ReadSizes extends DefaultMaxMessagesRecvByteBufAllocator {
        ReadSizes() {
            super(16);
        }

        @Override
        @SuppressWarnings("deprecation") // Netty gives this method no other type.
        public Handle newHandle() {
            return new MaxMessageHandle() {
                @Override
                public int guess() {
                    long wanted = pauses == 0 && connections.mayReadMuch()
                            ? Math.min(requests.bodyBytes(), LARGE_READ_BYTES)
                            : 0;
                    return (int) Math.max(
                            wanted, filled || requests.bodyBytes() > 0 ? HttpLimits.READ_BYTES : SMALL_READ_BYTES);
                }
            };
        }
    }
}
