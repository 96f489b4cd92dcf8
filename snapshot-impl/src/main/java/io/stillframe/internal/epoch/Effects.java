package io.stillframe.internal.epoch;

import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;

/** What a {@link Member} asks of its host. None of these may block, or call back into the member. */
public interface Effects {
    /** Sends a frame, or loses it. */
    void send(int member, byte[] frame);

    /**
     * Starts to save a checkpoint. The host must later call {@link Member#synced}, and only once the disk has it, or
     * else {@link Member#syncFailed}. No other save is asked for meanwhile.
     */
    void save(Checkpoint checkpoint);

    /** Announces a certified view that is greater than all before it. */
    void certified(View view);

    /** Says that the member cannot keep the promise, and that the host must stop it. */
    void stop(String cause);
}
