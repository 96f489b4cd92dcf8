package io.stillframe.internal.storage;

import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;

/** Collects changes in a RocksDB batch. */
record RocksWrite(WriteBatch batch) implements Records.AtomicWrite {
    private interface Addition {
        void run() throws RocksDBException;
    }

    @Override
    public void put(byte[] key, byte[] value) {
        add(() -> batch.put(key, value));
    }

    @Override
    public void delete(byte[] key) {
        add(() -> batch.delete(key));
    }

    @Override
    public void clear(int slot) {
        add(() -> batch.deleteRange(new byte[] {(byte) slot}, new byte[] {(byte) (slot + 1)}));
    }

    private static void add(Addition addition) {
        try {
            addition.run();
        } catch (RocksDBException e) {
            throw new IllegalStateException("a batch without a size limit refused an entry", e);
        }
    }
}
