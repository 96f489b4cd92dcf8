package io.stillframe.internal.history;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What one segment held at each timestamp of its correct owner, built in the order of those timestamps.
 *
 * <p>A write of unknown outcome that no scan showed has no known place here. Each of its entries is assumed to have
 * happened or not, whichever makes the history legal: it may explain one disappearance, or a condition's result, at any
 * time after its call.
 */
final class SegmentTimeline {
    /** A range of timestamps with one content. */
    private static final class Span {
        final long version;
        final long value;
        final long from;
        final @Nullable Write cause;
        /** What undoing the cause would bring back. */
        final @Nullable Span before;
        /** The highest timestamp at which a client saw this content. */
        long seenUntil;

        Span(long version, long value, long from, @Nullable Write cause, @Nullable Span before) {
            this.version = version;
            this.value = value;
            this.from = from;
            this.cause = cause;
            this.before = before;
            this.seenUntil = from;
        }
    }

    private final long diskLostAt;
    private final List<Span> spans = new ArrayList<>(List.of(new Span(0, 0, 0, null, null)));
    private final Queue<Write> unplacedDeletes = new ArrayDeque<>(0);
    private long firstUnplacedDelete = RecordedOperation.NEVER;
    private long firstUnplacedPut = RecordedOperation.NEVER;

    SegmentTimeline(long diskLostAt) {
        this.diskLostAt = diskLostAt;
    }

    /** Notes a write that may or may not have happened. They come in the order of their calls. */
    void mayHave(Write write, Entry entry) {
        if (entry.deletes()) {
            unplacedDeletes.add(write);
            firstUnplacedDelete = Math.min(firstUnplacedDelete, write.called);
        } else {
            firstUnplacedPut = Math.min(firstUnplacedPut, write.called);
        }
    }

    void apply(Write write, Entry entry) {
        spans.add(new Span(entry.deletes() ? 0 : write.version, entry.value(), write.version, write, last()));
    }

    /** Whether the segment can have had this content at a timestamp, reached by some time. If so, it now has. */
    boolean shows(long version, long value, long timestamp, long time) {
        return reaches(span -> span.version == version && span.value == value, version == 0, timestamp, time);
    }

    /** The same for a condition, which names no value, and so may name the version of an unplaced write. */
    boolean meets(long version, long timestamp, long time) {
        return reaches(span -> span.version == version, version == 0, timestamp, time)
                || (firstUnplacedPut <= time && version > last().seenUntil && version <= timestamp);
    }

    private boolean reaches(Predicate<Span> wanted, boolean empty, long timestamp, long time) {
        Span now = last();
        if (wanted.test(now)) {
            now.seenUntil = Math.max(now.seenUntil, timestamp);
            return true;
        }
        if (timestamp <= now.seenUntil) {
            return false;
        }
        if (empty && !unplacedDeletes.isEmpty() && unplacedDeletes.element().called <= time) {
            return spans.add(new Span(0, 0, timestamp, unplacedDeletes.remove(), now));
        }
        for (Span undone = now; undone.before != null && mayBeUndone(undone); undone = undone.before) {
            Span back = undone.before;
            if (wanted.test(back)) {
                return spans.add(new Span(back.version, back.value, timestamp, back.cause, back.before));
            }
        }
        return false;
    }

    private boolean mayBeUndone(Span span) {
        return span.cause != null
                && span.cause.outcome == Write.RecordedOutcome.UNKNOWN
                && span.cause.called <= diskLostAt;
    }

    /**
     * The lowest timestamp, at least {@code from}, at which the segment can have had another version by {@code time}.
     */
    long firstOtherThan(long version, long from, long time) {
        boolean filledAndEmptied =
                version == 0 && firstUnplacedPut <= time && firstUnplacedDelete != RecordedOperation.NEVER;
        boolean changedAndUndone = Math.min(firstUnplacedPut, firstUnplacedDelete) <= Math.min(time, diskLostAt);
        if (filledAndEmptied || changedAndUndone) {
            return from; // That can happen between any two reads.
        }
        boolean inDoubt = firstUnplacedPut <= time || (version != 0 && firstUnplacedDelete <= time);
        for (int i = RealTimeIndex.first(spans.size(), at -> spans.get(at).from > from) - 1; i < spans.size(); i++) {
            Span span = spans.get(i);
            if (span.version != version) {
                return Math.max(from, span.from);
            }
            if (inDoubt || mayBeUndone(span)) {
                return Math.max(from, span.seenUntil + 1);
            }
        }
        return Long.MAX_VALUE;
    }

    long version() {
        return last().version;
    }

    /** The timestamp of the last change. */
    long lastChange() {
        return last().from;
    }

    /** The operations to name when one disagrees with this timeline. */
    RecordedOperation[] lastWriteAnd(RecordedOperation other) {
        Write cause = last().cause;
        return cause == null ? new RecordedOperation[] {other} : new RecordedOperation[] {cause, other};
    }

    private Span last() {
        return spans.get(spans.size() - 1);
    }
}
