package io.stillframe.internal.storage;

import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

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

    /** The proofs of lies that were kept, in earlier runs too. Their signatures are checked. */
    default List<Equivocation> equivocations() {
        return List.of();
    }

    /** Keeps a proof for good, unless one against that member is kept already. */
    default void keep(Equivocation proof) throws IOException {}

    /**
     * Gives back the space of deleted values, without waiting for that. It is called about once a second.
     *
     * @return why the next saves are about to fail, such as a disk with no space left; or null
     */
    default @Nullable String maintain() {
        return null;
    }

    @Override
    void close();
}
