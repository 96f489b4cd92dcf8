package io.stillframe.internal.storage;

import io.stillframe.internal.trust.Cluster;

/** A store that lasts as long as the object does, for members that run inside a test. */
public final class MemoryStore implements Store {
    private volatile Checkpoint last;

    public MemoryStore(Cluster cluster) {
        last = Checkpoint.initial(cluster.n(), false);
    }

    @Override
    public Checkpoint last() {
        return last;
    }

    @Override
    public void save(Checkpoint checkpoint) {
        last = checkpoint;
    }

    @Override
    public void close() {}
}
