package io.stillframe.internal.node;

import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.SelectedNames;
import io.stillframe.internal.state.View;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** Finds the watches that a change concerns, at a cost that follows the change or the watched names, whichever is less. */
final class WatchIndex<W> {
    private final Map<String, Set<W>> byName = new HashMap<>();
    private final Map<String, Set<W>> byPrefix = new HashMap<>();
    /** How many watches have a prefix of each length. */
    private final NavigableMap<Integer, Integer> prefixLengths = new TreeMap<>();

    void add(Selection selection, W watch) {
        if (selection instanceof Selection.Named named) {
            named.names().forEach(name -> add(byName, name, watch));
        } else {
            String prefix = ((Selection.Prefixed) selection).prefix();
            add(byPrefix, prefix, watch);
            prefixLengths.merge(prefix.length(), 1, Integer::sum);
        }
    }

    void remove(Selection selection, W watch) {
        if (selection instanceof Selection.Named named) {
            named.names().forEach(name -> remove(byName, name, watch));
        } else {
            String prefix = ((Selection.Prefixed) selection).prefix();
            remove(byPrefix, prefix, watch);
            prefixLengths.computeIfPresent(prefix.length(), (length, count) -> count == 1 ? null : count - 1);
        }
    }

    private void add(Map<String, Set<W>> index, String key, W watch) {
        index.computeIfAbsent(key, first -> new LinkedHashSet<>(2)).add(watch);
    }

    private void remove(Map<String, Set<W>> index, String key, W watch) {
        index.computeIfPresent(key, (same, watches) -> watches.remove(watch) && watches.isEmpty() ? null : watches);
    }

    Set<W> concerned(View before, View after) {
        Set<W> concerned = new LinkedHashSet<>();
        Set<String> prefixes = new HashSet<>();
        Iterator<String> changed = SelectedNames.changed(new Selection.Prefixed(""), before, after);
        for (int steps = byName.size() + byPrefix.size(); steps > 0 && changed.hasNext(); steps--) {
            String name = changed.next();
            concerned.addAll(byName.getOrDefault(name, Set.of()));
            for (int length : prefixLengths.headMap(name.length(), true).keySet()) {
                String prefix = name.substring(0, length);
                Set<W> watches = byPrefix.get(prefix);
                if (watches != null && prefixes.add(prefix)) {
                    concerned.addAll(watches);
                }
            }
        }
        if (changed.hasNext()) {
            byName.forEach((name, watches) -> {
                if (SelectedNames.differs(name, before, after)) {
                    concerned.addAll(watches);
                }
            });
            byPrefix.forEach((prefix, watches) -> {
                if (SelectedNames.differsUnder(prefix, before, after)) {
                    concerned.addAll(watches);
                }
            });
        }
        return concerned;
    }
}
