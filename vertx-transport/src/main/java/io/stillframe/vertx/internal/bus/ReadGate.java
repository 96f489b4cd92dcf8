package io.stillframe.vertx.internal.bus;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The handler next to the socket of an accepted connection. It stops the reads while the connection's {@link Link} is
 * paused. The decoders after it then keep the bytes that they have, and an empty buffer tells them to go on.
 *
 * <p>Vert.x changes {@code autoRead} only when it has received bytes, and {@link FrameGuard} gives it none.
 */
final class ReadGate extends ChannelDuplexHandler {
    /** A TLS handshake, or the head of a first frame, needs far fewer. */
    static final int READS_BEFORE_ADMISSION = 16;
    /** One read may already be due when a pause begins. */
    static final int READS_IN_A_PAUSE = 2;

    private final Channel channel;

    private @Nullable Link link;
    private @Nullable Future<?> pauseTimer;
    private int readsLeft = READS_BEFORE_ADMISSION;

    ReadGate(Channel channel) {
        this.channel = channel;
    }

    /** Null until the connection is admitted as a member's. */
    @Nullable
    Link link() {
        return link;
    }

    boolean isPaused() {
        return pauseTimer != null;
    }

    void admitAs(Link admitted) {
        link = admitted;
        applyPause();
    }

    /** Stops the reads if the link is paused. A pause that was extended is noticed when the timer ends. */
    void applyPause() {
        long nanos = link == null ? 0 : link.remainingPauseNanos();
        if (nanos > 0 && !isPaused() && channel.isOpen()) {
            pauseTimer = channel.eventLoop().schedule(this::resume, nanos, TimeUnit.NANOSECONDS);
            readsLeft = READS_IN_A_PAUSE;
            channel.config().setAutoRead(false);
        }
    }

    void disconnect() {
        GuardedSockets.closeNow(channel);
    }

    /** Netty's decoders and TLS ask for reads themselves when {@code autoRead} is off. */
    @Override
    public void read(ChannelHandlerContext context) {
        if (!isPaused()) {
            context.read();
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (link != null && !isPaused()) {
            link.chargePiece(bytes.readableBytes());
        } else if (--readsLeft < 0) {
            // In a pause this means that the peer has hung up: epoll then reads all that is left, asked or not.
            bytes.release();
            disconnect();
            return;
        }
        context.fireChannelRead(bytes);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        if (pauseTimer != null) {
            pauseTimer.cancel(false);
        }
        context.fireChannelInactive();
    }

    private void resume() {
        pauseTimer = null;
        applyPause();
        if (!isPaused() && channel.isOpen()) {
            channel.pipeline()
                    .context(this)
                    .fireChannelRead(Unpooled.EMPTY_BUFFER)
                    .fireChannelReadComplete();
            // The frames that were kept may have caused the next pause.
            channel.config().setAutoRead(!isPaused() && channel.isOpen());
        }
    }
}
