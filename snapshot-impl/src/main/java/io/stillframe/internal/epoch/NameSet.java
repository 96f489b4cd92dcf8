package io.stillframe.internal.epoch;

import io.stillframe.internal.request.Change;
import java.util.NavigableSet;
import java.util.TreeSet;

/** The names and prefixes of some writes. */
final class NameSet {
    private final NavigableSet<String> names = new TreeSet<>();

    /** None starts with another, so only the one just below a name can be a prefix of it. */
    private final NavigableSet<String> prefixes = new TreeSet<>();

    void add(PendingWrite write) {
        write.changes.forEach(change -> names.add(change.name()));
        String prefix = write.prefix;
        if (prefix != null && !isUnderPrefix(prefix)) {
            while (anyStartsWith(prefixes, prefix)) {
                prefixes.remove(prefixes.ceiling(prefix));
            }
            prefixes.add(prefix);
        }
    }

    /** Whether a write could change a segment that one of these could. */
    boolean overlaps(PendingWrite write) {
        for (Change change : write.changes) {
            if (names.contains(change.name()) || isUnderPrefix(change.name())) {
                return true;
            }
        }
        String prefix = write.prefix;
        return prefix != null
                && (isUnderPrefix(prefix) || anyStartsWith(names, prefix) || anyStartsWith(prefixes, prefix));
    }

    private boolean isUnderPrefix(String name) {
        String nearest = prefixes.floor(name);
        return nearest != null && name.startsWith(nearest);
    }

    private static boolean anyStartsWith(NavigableSet<String> texts, String prefix) {
        String nearest = texts.ceiling(prefix);
        return nearest != null && nearest.startsWith(prefix);
    }
}
