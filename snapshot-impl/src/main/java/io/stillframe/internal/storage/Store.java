package io.stillframe.internal.storage;

import io.stillframe.internal.state.Stamp;
import java.io.IOException;

/** One member's disk. It is used by one thread at a time. */
public interface Store extends AutoCloseable {
    /** The last checkpoint that was saved. */
    Checkpoint last();

    /**
     * Replaces the checkpoint, atomically, and returns once the disk has it. After a failure the disk has either
     * checkpoint, and the call may be repeated.
     */
    void save(Checkpoint checkpoint) throws IOException;

    /** Writes a part of a copy that makes a later save small. No checkpoint depends on it until such a save. */
    default void copy(StateSlice slice) throws IOException {}

    /** Removes the copy of a state that will not be saved. */
    default void discard(Stamp stamp) throws IOException {}

    @Override
    void close();
}
