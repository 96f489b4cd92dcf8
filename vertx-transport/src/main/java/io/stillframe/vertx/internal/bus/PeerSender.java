package io.stillframe.vertx.internal.bus;

import io.stillframe.Transport;
import io.vertx.core.eventbus.MessageProducer;
import io.vertx.core.eventbus.ReplyException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Sends frames to one peer. It drops frames while too many are unwritten, and for a while after a write has failed. */
final class PeerSender {
    static final int MAX_FRAMES = 256;
    static final int MAX_BYTES = 2 * Transport.MAX_FRAME_BYTES;

    private static final long FIRST_PAUSE = Duration.ofMillis(20).toNanos();
    /** A clustered Vert.x that the user provides logs a stack trace for each connection that fails. */
    private static final long LONGEST_PAUSE = Duration.ofSeconds(1).toNanos();

    private final ContextLoop loop;
    private final MessageProducer<byte[]> producer;

    private int frames;
    private int bytes;
    private long pause;
    private long pausedAt;

    PeerSender(ContextLoop loop, String address) {
        this.loop = loop;
        this.producer = loop.context().owner().eventBus().sender(address);
    }

    /** Writes from the loop, as Vert.x opens the connection on the loop of whoever writes first. */
    void send(byte[] frame) {
        int size = frame.length;
        if (admit(size)) {
            loop.run(() -> producer.write(frame).onComplete((done, failure) -> written(size, failure)));
        }
    }

    private synchronized boolean admit(int size) {
        if (frames == MAX_FRAMES || bytes + size > MAX_BYTES || isPaused()) {
            return false;
        }
        frames++;
        bytes += size;
        return true;
    }

    private synchronized void written(int size, @Nullable Throwable failure) {
        frames--;
        bytes -= size;
        if (failure == null) {
            pause = 0;
        } else if (!isPaused()) {
            // A ReplyException says that the peer has not registered its address. Such an attempt is cheap and logs
            // nothing.
            pause = failure instanceof ReplyException || pause == 0 ? FIRST_PAUSE : Math.min(2 * pause, LONGEST_PAUSE);
            pausedAt = System.nanoTime();
        }
    }

    private boolean isPaused() {
        return pause > 0 && System.nanoTime() - pausedAt < pause;
    }
}
