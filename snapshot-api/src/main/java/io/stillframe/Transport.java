package io.stillframe;

import java.util.function.Consumer;

/**
 * Carries frames between the members of one cluster.
 *
 * <p>A transport may lose, delay, duplicate and reorder frames, and need not say who sent one: Stillframe authenticates
 * every frame itself. It must bound what it queues, by dropping frames.
 */
public interface Transport {
    /** The largest frame that a member sends. A transport may refuse anything larger. */
    int MAX_FRAME_BYTES = 8 << 20;

    /** Sends a frame to another member. Neither blocks nor throws; the caller does not touch the array again. */
    void send(int member, byte[] frame);

    /** Names the receiver of the frames that are sent to this member. It may be called on any thread. */
    void listen(Consumer<byte[]> receiver);
}
