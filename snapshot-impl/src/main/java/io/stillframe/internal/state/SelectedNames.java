package io.stillframe.internal.state;

import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the objects that a scan of many, or a watch, reads from a view. Names come in the order of their bytes. */
public final class SelectedNames {
    private SelectedNames() {}

    /** Visits the selected names that are at least {@code from}, for as long as the visitor returns true. */
    public static void visit(Selection selection, View view, String from, Predicate<String> visitor) {
        Iterator<String> names = from(selection, view, from);
        boolean more = true;
        while (more && names.hasNext()) {
            more = visitor.test(names.next());
        }
    }

    /** The selected names that are at least {@code from}. */
    public static Iterator<String> from(Selection selection, View view, String from) {
        if (selection instanceof Selection.Named named) {
            return named.names().tailSet(from, true).iterator();
        }
        String prefix = ((Selection.Prefixed) selection).prefix();
        List<Iterator<String>> members = new ArrayList<>();
        for (int member = 0; member < view.size(); member++) {
            Iterator<Leaf> segments = view.state(member).under(prefix).from(from);
            members.add(new Iterator<>() {
                @Override
                public boolean hasNext() {
                    return segments.hasNext();
                }

                @Override
                public String next() {
                    return segments.next().name();
                }
            });
        }
        return new MergedNames(members);
    }

    /**
     * The selected objects that differ between two views, those that were emptied included. The cost follows the
     * difference or the selection, whichever is less.
     */
    public static Iterator<String> changed(Selection selection, View before, View after) {
        if (selection instanceof Selection.Named named) {
            Iterator<String> all = changedUnder("", before, after);
            List<String> found = new ArrayList<>();
            for (int steps = named.names().size() / 2; steps > 0 && all.hasNext(); steps--) {
                found.add(all.next());
            }
            return (all.hasNext()
                            ? named.names().stream().filter(name -> differs(name, before, after))
                            : found.stream().filter(named.names()::contains))
                    .iterator();
        }
        return changedUnder(((Selection.Prefixed) selection).prefix(), before, after);
    }

    /** Whether any segment of one object differs. */
    public static boolean differs(String name, View before, View after) {
        for (int member = 0; member < after.size(); member++) {
            if (!before.stamp(member).equals(after.stamp(member))
                    && !hash(before.state(member).get(name))
                            .equals(hash(after.state(member).get(name)))) {
                return true;
            }
        }
        return false;
    }

    /** Whether any object under a prefix differs. */
    public static boolean differsUnder(String prefix, View before, View after) {
        for (int member = 0; member < after.size(); member++) {
            if (!before.stamp(member).equals(after.stamp(member))
                    && !before.state(member)
                            .under(prefix)
                            .hash()
                            .equals(after.state(member).under(prefix).hash())) {
                return true;
            }
        }
        return false;
    }

    private static Hash hash(@Nullable Leaf segment) {
        return segment == null ? Hash.ZERO : segment.hash();
    }

    private static Iterator<String> changedUnder(String prefix, View before, View after) {
        List<Iterator<String>> members = new ArrayList<>();
        for (int member = 0; member < after.size(); member++) {
            if (!before.stamp(member).equals(after.stamp(member))) {
                members.add(new ChangedNames(
                        before.state(member).under(prefix), after.state(member).under(prefix)));
            }
        }
        return new MergedNames(members);
    }

    /** Merges the members' names. */
    private static final class MergedNames implements Iterator<String> {
        /** Each name that is next for some member, with whose turn it then is. */
        private final TreeMap<String, List<Iterator<String>>> heads = new TreeMap<>(Names.ORDER);

        MergedNames(List<Iterator<String>> members) {
            members.forEach(this::advance);
        }

        private void advance(Iterator<String> member) {
            if (member.hasNext()) {
                heads.computeIfAbsent(member.next(), name -> new ArrayList<>()).add(member);
            }
        }

        @Override
        public boolean hasNext() {
            return !heads.isEmpty();
        }

        @Override
        public String next() {
            String lowest = heads.firstKey();
            Objects.requireNonNull(heads.remove(lowest)).forEach(this::advance);
            return lowest;
        }
    }
}
