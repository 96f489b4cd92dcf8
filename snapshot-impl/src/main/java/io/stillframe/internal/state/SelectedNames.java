package io.stillframe.internal.state;

import io.stillframe.internal.request.Selection;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Finds the objects that a scan of many reads from a view. */
public final class SelectedNames {
    private SelectedNames() {}

    /** Visits the selected names that are at least {@code from}, in order, for as long as the visitor returns true. */
    public static void visit(Selection selection, View view, String from, Predicate<String> visitor) {
        if (selection instanceof Selection.Named named) {
            for (String name : named.names().tailSet(from, true)) {
                if (!visitor.test(name)) {
                    return;
                }
            }
        } else {
            visitPrefix(((Selection.Prefixed) selection).prefix(), view, from, visitor);
        }
    }

    private static void visitPrefix(String prefix, View view, String from, Predicate<String> visitor) {
        // A merge of the members' states: each name that is next for some member, with whose turn it then is.
        TreeMap<String, List<Iterator<Leaf>>> next = new TreeMap<>();
        List<Iterator<Leaf>> advancing = new ArrayList<>();
        for (int member = 0; member < view.size(); member++) {
            advancing.add(view.state(member).from(from.compareTo(prefix) > 0 ? from : prefix));
        }
        while (true) {
            for (Iterator<Leaf> state : advancing) {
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
