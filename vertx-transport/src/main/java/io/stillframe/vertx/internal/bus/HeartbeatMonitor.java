package io.stillframe.vertx.internal.bus;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * Watches a connection that this member opened, and closes it when the peer's heartbeats stop or it sends anything
 * else.
 *
 * <p>The peer sends a heartbeat, the byte 1, when it accepts the connection and then once a second. That byte is
 * Vert.x's pong. Vert.x would ask for each with a ping, but a ping queues behind megabytes of frames, and so makes a
 * slow link look dead. No heartbeat reaches Vert.x, which would start a timer for each.
 */
final class HeartbeatMonitor extends ChannelInboundHandlerAdapter {
    private static final int HEARTBEAT = 1;
    private static final int INTERVAL_MILLIS = 1000;
    /** Counted in this member's own ticks, so that a pause of this member does not count as silence of the peer. */
    private static final int SILENT_INTERVALS = 3;
    /** For heartbeats, and for reads. Delayed heartbeats arrive together, but far fewer than this. */
    static final int MAX_PER_INTERVAL = 1024;

    private final CompletableFuture<Void> first = new CompletableFuture<>();
    private int heard;
    private int reads;
    private int silentIntervals;

    /** For the accepting end: sends heartbeats for as long as the connection lasts. */
    static void send(ChannelHandlerContext context) {
        Runnable heartbeat = () -> {
            if (context.channel().isWritable()) {
                var unused =
                        context.writeAndFlush(context.alloc().buffer(1).writeByte(HEARTBEAT), context.voidPromise());
            } else {
                // The peer does not read, and TLS would go on queueing answers to its key updates.
                GuardedSockets.closeNow(context.channel());
            }
        };
        heartbeat.run();
        everyInterval(context, heartbeat);
    }

    /** Completes when the peer has shown that it is running and, under TLS, who it is. */
    CompletableFuture<Void> first() {
        return first;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        everyInterval(context, () -> {
            silentIntervals = heard == 0 ? silentIntervals + 1 : 0;
            heard = 0;
            reads = 0;
            if (silentIntervals == SILENT_INTERVALS) {
                // Otherwise the kernel would keep trying to deliver stale frames.
                context.channel().config().setOption(ChannelOption.SO_LINGER, 0);
                exceptionCaught(context, new IOException("it does not answer"));
            }
        });
        context.fireChannelActive();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        heard += bytes.readableBytes();
        boolean legal = heard <= MAX_PER_INTERVAL && bytes.forEachByte(value -> value == HEARTBEAT) < 0;
        bytes.release();
        if (legal) {
            first.complete(null);
        } else {
            exceptionCaught(context, new IOException("the program at that address is not a member's bus"));
        }
    }

    /** Under TLS a peer can cause reads that bring no heartbeat, by sending a record byte by byte. */
    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        if (++reads > MAX_PER_INTERVAL) {
            exceptionCaught(context, new IOException("it sends far more than heartbeats"));
        }
        context.fireChannelReadComplete();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        first.completeExceptionally(new IOException("it closed the connection"));
        context.fireChannelInactive();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        first.completeExceptionally(cause);
        GuardedSockets.closeNow(context.channel());
    }

    private static void everyInterval(ChannelHandlerContext context, Runnable task) {
        Future<?> timer = context.executor()
                .scheduleWithFixedDelay(task, INTERVAL_MILLIS, INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
        context.channel().closeFuture().addListener(closed -> timer.cancel(false));
    }
}
