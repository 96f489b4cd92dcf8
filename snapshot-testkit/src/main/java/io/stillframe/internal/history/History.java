package io.stillframe.internal.history;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.LongSupplier;

/**
 * What the clients of one cluster asked and were told, from when it was empty. Any thread may record.
 *
 * <p>Begin an operation just before sending it, and end it once the answer has arrived:
 *
 * <pre>{@code
 * Write write = history.write(0, List.of(Entry.put("x", 42)));
 * write.acknowledged(version, clock);
 * history.scan(1, List.of("x")).saw("x", 0, version, 42).returned(clock);
 * Optional<Violation> violation = history.check();
 * }</pre>
 */
public final class History {
    private static final int RECENT = 256;

    private final int members;
    private final LongSupplier nanos;
    private final long origin;
    private final List<RecordedOperation> operations = new ArrayList<>();
    private final BitSet byzantine = new BitSet();
    private final long[] diskLostAt;
    private final long[][] recentArrays = new long[RECENT][];
    private final Map<List<String>, List<String>> objectLists = new HashMap<>();

    /** A history on the real clock. */
    public History(int members) {
        this(members, System::nanoTime);
    }

    public History(int members, LongSupplier nanos) {
        this.members = members;
        this.nanos = nanos;
        this.origin = nanos.getAsLong();
        this.diskLostAt = new long[members];
        Arrays.fill(diskLostAt, -1);
    }

    /** Begins a write through a member, to its own segments. */
    public synchronized Write write(int member, List<Entry> entries) {
        Write write = new Write(this, member, entries);
        keep(write);
        return write;
    }

    /** Begins a scan through a member. For a scan by prefix, name every object that it could return. */
    public synchronized Scan scan(int member, List<String> objects) {
        List<String> sorted =
                objectLists.computeIfAbsent(List.copyOf(objects), names -> List.copyOf(new TreeSet<>(names)));
        return new Scan(this, member, sorted);
    }

    /** Ignores what this member told its clients, and lets its segments hold anything, in one order. */
    public synchronized void byzantine(int member) {
        byzantine.set(member);
    }

    /** Notes that a stopped member's disk is gone. Its recovery may undo the writes that it never acknowledged. */
    public synchronized void diskLost(int member) {
        diskLostAt[member] = now();
    }

    /** How many writes were begun and scans returned. */
    public synchronized int size() {
        return operations.size();
    }

    /** The first reason found why the history so far is not linearizable. Takes O(N log N) for N operations. */
    public synchronized Optional<Violation> check() {
        List<RecordedOperation> trusted = operations.stream()
                .filter(operation -> !byzantine.get(operation.member))
                .toList();
        try {
            ViewChain chain = new ViewChain(trusted);
            for (int owner = 0; owner < members; owner++) {
                if (byzantine.get(owner)) {
                    new ForkChecker(owner).check(chain);
                } else {
                    new WriteReplay(owner, trusted, chain, diskLostAt[owner]).check();
                }
            }
            return Optional.empty();
        } catch (Violation.Found found) {
            return Optional.of(found.violation());
        }
    }

    int members() {
        return members;
    }

    long now() {
        return nanos.getAsLong() - origin;
    }

    synchronized void keep(RecordedOperation operation) {
        operations.add(operation);
    }

    /** An equal array that was recorded recently, or else this one. The operations of one epoch have much in common. */
    synchronized long[] share(long[] array) {
        int slot = Math.floorMod(Arrays.hashCode(array), RECENT);
        if (!Arrays.equals(recentArrays[slot], array)) {
            recentArrays[slot] = array;
        }
        return recentArrays[slot];
    }
}
