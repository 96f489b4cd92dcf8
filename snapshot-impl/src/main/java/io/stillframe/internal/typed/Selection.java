package io.stillframe.internal.typed;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.state.Names;
import io.stillframe.internal.state.Segment;
import io.stillframe.internal.state.View;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Which objects a scan of many reads. Making one checks its names. */
public sealed interface Selection {
    /** Visits the selected names that are at least {@code from}, in order, for as long as the visitor returns true. */
    void visit(View view, String from, Predicate<String> visitor);

    /** These objects, whether or not they hold anything. */
    record Named(NavigableSet<String> names) implements Selection {
        /** As much as fits in a request line, so that every form of the API has the same limit. */
        public static final int MAX_QUERY_BYTES = 60_000;

        public static Named of(Collection<String> names) {
            NavigableSet<String> sorted = new TreeSet<>(names);
            long bytes = 0;
            for (String name : sorted) {
                bytes += "&name=".length() + Names.check(name).length();
            }
            if (sorted.isEmpty()) {
                throw new StillframeException(Reason.INVALID, "a scan by names needs at least one name");
            }
            if (bytes > MAX_QUERY_BYTES) {
                throw new StillframeException(
                        Reason.TOO_LARGE,
                        "the names of one scan may take " + MAX_QUERY_BYTES + " bytes, counting 6 more for each, not "
                                + bytes + ": scan by prefix");
            }
            return new Named(Collections.unmodifiableNavigableSet(sorted));
        }

        @Override
        public void visit(View view, String from, Predicate<String> visitor) {
            for (String name : names.tailSet(from, true)) {
                if (!visitor.test(name)) {
                    return;
                }
            }
        }
    }

    /** The objects that hold something and whose names start with a prefix, which may be empty. */
    record Prefixed(String prefix) implements Selection {
        public Prefixed {
            if (!prefix.isEmpty()) {
                Names.check(prefix);
            }
        }

        @Override
        public void visit(View view, String from, Predicate<String> visitor) {
            // A merge of the members' states: each name that is next for some member, with whose turn it then is.
            TreeMap<String, List<Iterator<Segment>>> next = new TreeMap<>();
            List<Iterator<Segment>> advancing = new ArrayList<>();
            for (int member = 0; member < view.size(); member++) {
                advancing.add(view.state(member).from(from.compareTo(prefix) > 0 ? from : prefix));
            }
            while (true) {
                for (Iterator<Segment> state : advancing) {
                    if (state.hasNext()) {
                        next.computeIfAbsent(state.next().name(), name -> new ArrayList<>())
                                .add(state);
                    }
                }
                var lowest = next.pollFirstEntry();
                if (lowest == null || !lowest.getKey().startsWith(prefix) || !visitor.test(lowest.getKey())) {
                    return;
                }
                advancing = lowest.getValue();
            }
        }
    }
}
