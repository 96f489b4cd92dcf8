package io.stillframe.internal.simulation;

import io.stillframe.internal.storage.RecordReader;
import io.stillframe.internal.storage.Records;
import io.stillframe.internal.trust.Cluster;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Keys and values in memory, in the order in which the real store keeps them. */
final class RecordMap implements Records.AtomicWrite {
    final NavigableMap<byte[], byte[]> records = new TreeMap<>(Arrays::compareUnsigned);

    private @Nullable List<Runnable> undo;

    /** Makes some changes, and returns the steps that take them back if they are run last to first. */
    List<Runnable> undoable(Runnable changes) {
        List<Runnable> steps = new ArrayList<>();
        undo = steps;
        changes.run();
        undo = null;
        return steps;
    }

    @Override
    public void put(byte[] key, byte[] value) {
        changed(key, records.put(key, value));
    }

    @Override
    public void delete(byte[] key) {
        changed(key, records.remove(key));
    }

    @Override
    public void clear(int slot) {
        Map<byte[], byte[]> range = records.subMap(new byte[] {(byte) slot}, new byte[] {(byte) (slot + 1)});
        range.forEach(this::changed);
        range.clear();
    }

    private void changed(byte[] key, byte @Nullable [] before) {
        if (undo != null) {
            undo.add(() -> records.compute(key, (same, after) -> before));
        }
    }

    /** Reads the records as the real store does, with its checks. */
    RecordReader read(Cluster cluster) {
        RecordReader reader = new RecordReader(cluster, records::get);
        records.forEach(reader::read);
        return reader;
    }
}
