package io.stillframe.internal.epoch;

import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.StateSlice;

/** What a {@link Member} asks of its host. None of these may block, or call back into the member. */
public interface Effects {
    /** Sends a frame, or loses it. */
    void send(int member, byte[] frame);

    /**
     * Starts to save a checkpoint. The host must later call {@link Member#synced}, and only once the disk has it, or
     * else {@link Member#syncFailed}. No other save is asked for meanwhile.
     */
    void save(Checkpoint checkpoint);

    /**
     * Starts to write a slice of a state's copy, in order with the saves. The host must later call {@link Member#copied}.
     * No other slice is asked for meanwhile.
     */
    void copy(StateSlice slice);

    /** Removes a state's copy, in order with the slices. */
    void discard(Stamp stamp);

    /** Asks that a member's connection not be read for some nanoseconds. The host may ignore that. */
    void pause(int member, long nanos);

    /** Gives the operator one line for the log, about something that is wrong. */
    void warn(String line);

    /** The same, about something that is right again. */
    void inform(String line);

    /** Asks that the first proof of a member's lie be kept on disk. */
    void keep(Equivocation proof);

    /** The time of day, in milliseconds since 1970. It only informs those who read a proof. */
    long timeOfDay();

    /** Announces a certified view that is greater than all before it. */
    void certified(View view);

    /** Says that the member cannot keep the promise, and that the host must stop it. */
    void stop(String cause);
}
