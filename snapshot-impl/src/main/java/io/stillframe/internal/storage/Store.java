package io.stillframe.internal.storage;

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

    @Override
    void close();
}
