package io.stillframe;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/**
 * Carries frames between the members of one cluster.
 *
 * <p>A transport may lose, delay, duplicate and reorder frames, and need not say who sent one: Stillframe authenticates
 * every frame itself. It must bound what it queues, by dropping frames.
 */
public interface Transport {
    /** The largest frame that a member sends. A transport may refuse anything larger. */
    int MAX_FRAME_BYTES = 8 << 20;

    /** The link of a frame when the transport cannot tell whose connection it came on. */
    int UNKNOWN_LINK = -1;

    /** Sends a frame to another member. Neither blocks nor throws; the caller does not touch the array again. */
    void send(int member, byte[] frame);

    /** Names the receiver of the frames that are sent to this member. It may be called on any thread. */
    void listen(Consumer<byte[]> receiver);

    /**
     * Like {@link #listen}, and called instead of it, but also gives each frame's link: the member whose connection it
     * came on, or {@link #UNKNOWN_LINK}. That member is charged for the frame, so the link must never be taken from
     * the frame's own bytes, which anyone can forge.
     */
    default void listenToLinks(ObjIntConsumer<byte[]> receiver) {
        listen(frame -> receiver.accept(frame, UNKNOWN_LINK));
    }

    /**
     * Stops reading a member's connection for a time, counted from now. Nothing is lost by that: the frames wait in the
     * network and at their sender. A later call may extend a pause, but never shortens it. Frames that were already
     * read may still arrive. Neither blocks nor throws; a transport that knows no links does nothing.
     */
    default void pause(int member, Duration time) {}
}
