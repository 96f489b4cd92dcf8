package io.stillframe.internal.simulation;

import io.stillframe.internal.storage.RecordReader;
import io.stillframe.internal.storage.Records;
import io.stillframe.internal.trust.Cluster;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Keys and values in memory, in the order in which the real store keeps them. */
final class RecordMap implements Records.AtomicWrite {
    final NavigableMap<byte[], byte[]> records = new TreeMap<>(Arrays::compareUnsigned);

    @Override
    public void put(byte[] key, byte[] value) {
        records.put(key, value);
    }

    @Override
    public void delete(byte[] key) {
        records.remove(key);
    }

    @Override
    public void clear(int slot) {
        records.subMap(new byte[] {(byte) slot}, new byte[] {(byte) (slot + 1)}).clear();
    }

    /** Reads the records as the real store does, with its checks. */
    RecordReader read(Cluster cluster) {
        RecordReader reader = new RecordReader(cluster, records::get);
        records.forEach(reader::read);
        return reader;
    }
}
