package io.stillframe.internal.history;

import io.stillframe.internal.history.Violation.Found;
import io.stillframe.internal.history.Violation.Kind;
import io.stillframe.internal.history.Write.RecordedOutcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * Applies one correct member's writes in the order of their versions, and at each view's clock compares the result with
 * what the client saw.
 */
final class WriteReplay {
    private record Put(String object, long value) {}

    /** A refused condition shows that the member had reached a timestamp by the time of the refusal. */
    private record Reached(long time, long timestamp) {}

    private final int owner;
    private final List<Write> writes = new ArrayList<>();
    private final ViewChain chain;
    private final long diskLostAt;
    private final Map<String, SegmentTimeline> timelines = new HashMap<>();

    WriteReplay(int owner, List<RecordedOperation> operations, ViewChain chain, long diskLostAt) {
        this.owner = owner;
        this.chain = chain;
        this.diskLostAt = diskLostAt;
        for (RecordedOperation operation : operations) {
            if (operation instanceof Write write && write.member == owner) {
                writes.add(write);
            }
        }
    }

    void check() {
        learnVersionsFromScans();
        List<Write> applied = inVersionOrder();
        int next = 0;
        for (int index = 0; index < chain.views().size(); index++) {
            RecordedOperation view = chain.views().get(index);
            RecordedOperation witness = chain.firstToReturnFrom(index);
            while (next < applied.size() && applied.get(next).version <= view.clock[owner]) {
                apply(applied.get(next++), witness);
            }
            if (view instanceof Scan scan) {
                compare(scan, witness);
            }
        }
        checkMismatches(applied);
    }

    /** Values are unique, so a scan that shows a write of unknown outcome tells its version. */
    private void learnVersionsFromScans() {
        Map<Put, Write> unacknowledged = new HashMap<>();
        for (Write write : writes) {
            if (write.outcome != RecordedOutcome.ACKNOWLEDGED) {
                write.entries.stream()
                        .filter(entry -> !entry.deletes())
                        .forEach(entry -> unacknowledged.put(new Put(entry.object(), entry.value()), write));
            }
        }
        for (RecordedOperation view : chain.views()) {
            if (view instanceof Scan scan) {
                for (int object = 0; object < scan.objects.size(); object++) {
                    long version = scan.version(object, owner);
                    requireCovered(scan, owner, version);
                    Write write = unacknowledged.get(new Put(scan.objects.get(object), scan.value(object, owner)));
                    if (version != 0 && write != null) {
                        learn(write, version, scan);
                    }
                }
            }
        }
    }

    private static void learn(Write write, long version, Scan scan) {
        if (write.outcome != RecordedOutcome.UNKNOWN) {
            throw new Found(Kind.REFUSED_WRITE_SEEN, "A scan shows a write that was refused.", write, scan);
        }
        if (write.version == 0) {
            write.version = version;
        }
    }

    static void requireCovered(RecordedOperation view, int owner, long version) {
        if (version < 0 || version > view.clock[owner]) {
            throw new Found(
                    Kind.WRONG_CLOCK,
                    "A clock does not cover version " + version + " of member " + owner + ", which came with it.",
                    view);
        }
    }

    private List<Write> inVersionOrder() {
        List<Write> applied = new ArrayList<>();
        for (Write write : writes) {
            if (write.outcome == RecordedOutcome.ACKNOWLEDGED) {
                requireCovered(write, owner, write.version);
                applied.add(write);
            } else if (write.version != 0) {
                applied.add(write);
            } else if (write.outcome == RecordedOutcome.UNKNOWN) {
                write.entries.forEach(entry -> timeline(entry.object()).mayHave(write, entry));
            }
        }
        applied.sort(Comparator.comparingLong(write -> write.version));
        for (int i = 1; i < applied.size(); i++) {
            if (applied.get(i - 1).version == applied.get(i).version) {
                throw new Found(
                        Kind.VERSION_REUSED, "Two writes have one version.", applied.get(i - 1), applied.get(i));
            }
        }
        return applied;
    }

    private void apply(Write write, RecordedOperation witness) {
        if (witness.returned < write.called) {
            throw new Found(Kind.FUTURE_WRITE, "A view covers a write that was not yet called.", witness, write);
        }
        for (Entry entry : write.entries) {
            SegmentTimeline timeline = timeline(entry.object());
            if (entry.conditional() && !timeline.meets(entry.ifVersion(), write.version - 1, witness.returned)) {
                throw new Found(
                        Kind.WRONG_CONDITION,
                        "A write was applied although " + entry.object() + " had version " + timeline.version() + ".",
                        timeline.lastWriteAnd(write));
            }
        }
        write.entries.forEach(entry -> timeline(entry.object()).apply(write, entry));
    }

    private void compare(Scan scan, RecordedOperation witness) {
        for (int object = 0; object < scan.objects.size(); object++) {
            SegmentTimeline timeline = timeline(scan.objects.get(object));
            long version = scan.version(object, owner);
            if (!timeline.shows(version, scan.value(object, owner), scan.clock[owner], witness.returned)) {
                String segment = "member " + owner + "'s segment of " + scan.objects.get(object);
                throw version < timeline.lastChange()
                        ? new Found(
                                Kind.LOST_WRITE,
                                "A scan lacks a write to " + segment + ".",
                                timeline.lastWriteAnd(scan))
                        : new Found(
                                Kind.PHANTOM_VALUE,
                                "No write gave " + segment + " the value and version that a scan shows.",
                                timeline.lastWriteAnd(scan));
            }
        }
    }

    /** A refused condition is a read. Each is placed at the lowest timestamp that explains it. */
    private void checkMismatches(List<Write> applied) {
        RealTimeIndex order = new RealTimeIndex(applied);
        Queue<Reached> placed = new PriorityQueue<>(Comparator.comparingLong(Reached::time));
        long reached = 0;
        for (Write write : writes) {
            if (write.outcome != RecordedOutcome.VERSION_MISMATCH) {
                continue;
            }
            while (!placed.isEmpty() && placed.element().time() < write.called) {
                reached = Math.max(reached, placed.remove().timestamp());
            }
            long from = Math.max(reached, chain.reachedBefore(write.called, owner));
            long at = write.entries.stream()
                    .filter(Entry::conditional)
                    .mapToLong(
                            entry -> timeline(entry.object()).firstOtherThan(entry.ifVersion(), from, write.returned))
                    .min()
                    .orElse(Long.MAX_VALUE);
            int later = order.firstCalledAfter(write.returned);
            long tooLate = later == applied.size() ? Long.MAX_VALUE : applied.get(later).version;
            if (at >= tooLate || at > chain.notPassedUntil(write.returned, owner)) {
                throw new Found(Kind.WRONG_CONDITION, "A write was refused although its conditions held.", write);
            }
            placed.add(new Reached(write.returned, at));
        }
    }

    private SegmentTimeline timeline(String object) {
        return timelines.computeIfAbsent(object, name -> new SegmentTimeline(diskLostAt));
    }
}
