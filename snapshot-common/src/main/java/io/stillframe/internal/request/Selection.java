package io.stillframe.internal.request;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import java.util.Collection;
import java.util.Collections;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Which objects a scan of many reads. Making one checks its names. */
public sealed interface Selection {
    /** These objects, whether or not they hold anything. */
    record Named(NavigableSet<String> names) implements Selection {
        /** As much as fits in a request line, so that every form of the API has the same limit. */
        public static final int MAX_QUERY_BYTES = 60_000;

        public static Named of(Collection<String> names) {
            NavigableSet<String> sorted = new TreeSet<>(Names.ORDER);
            sorted.addAll(names);
            long bytes = 0;
            for (String name : sorted) {
                bytes += "&name=".length() + Names.encode(Names.check(name)).length();
            }
            if (sorted.isEmpty()) {
                throw new StillframeException(Reason.INVALID, "a scan by names needs at least one name");
            }
            if (bytes > MAX_QUERY_BYTES) {
                throw new StillframeException(
                        Reason.TOO_LARGE,
                        "the names of one scan may take " + MAX_QUERY_BYTES
                                + " bytes when percent-encoded, counting 6 more for each, not " + bytes
                                + ": scan by prefix");
            }
            return new Named(Collections.unmodifiableNavigableSet(sorted));
        }
    }

    /** The objects that hold something and whose names start with a prefix, which may be empty. */
    record Prefixed(String prefix) implements Selection {
        public Prefixed {
            if (!prefix.isEmpty()) {
                Names.check(prefix);
            }
        }
    }
}
