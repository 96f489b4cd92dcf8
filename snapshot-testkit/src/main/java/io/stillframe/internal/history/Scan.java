package io.stillframe.internal.history;

import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;

/** An atomic read of all the segments of some objects. One that never returns says nothing, and is not kept. */
public final class Scan extends RecordedOperation {
    final List<String> objects;
    /** A version and a value for each object and member. */
    private long[] segments;

    Scan(History history, int member, List<String> objects) {
        super(history, member);
        this.objects = objects;
        this.segments = new long[2 * objects.size() * history.members()];
    }

    /** Notes one segment of the answer, before {@link #returned}. Those that are not noted were empty. */
    public Scan saw(String object, int owner, long version, long value) {
        int index = Collections.binarySearch(objects, object);
        if (index < 0 || hasView()) {
            throw new IllegalArgumentException("the scan is not waiting for " + object);
        }
        segments[slot(index, owner)] = version;
        segments[slot(index, owner) + 1] = version == 0 ? 0 : value;
        return this;
    }

    public void returned(List<Long> clock) {
        synchronized (history) {
            segments = history.share(segments);
            returnWith(clock);
            history.keep(this);
        }
    }

    long version(int object, int owner) {
        return segments[slot(object, owner)];
    }

    long value(int object, int owner) {
        return segments[slot(object, owner) + 1];
    }

    private int slot(int object, int owner) {
        return 2 * (object * history.members() + Objects.checkIndex(owner, history.members()));
    }

    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(", ", "scan " + describeCall() + ": ", "");
        for (int object = 0; object < objects.size(); object++) {
            StringJoiner row = new StringJoiner(" ", objects.get(object) + "=[", "]");
            for (int owner = 0; owner < history.members(); owner++) {
                row.add(version(object, owner) == 0 ? "-" : value(object, owner) + "@" + version(object, owner));
            }
            text.add(row.toString());
        }
        return text.toString();
    }
}
