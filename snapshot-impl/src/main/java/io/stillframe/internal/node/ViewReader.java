package io.stillframe.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.Listing;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.SelectedNames;
import io.stillframe.internal.state.View;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a view's objects as the API's types, with each value as its JSON text. */
final class ViewReader {
    private ViewReader() {}

    static Snapshot<String> snapshot(String object, View view) {
        return snapshot(object, view, view.clock());
    }

    static Snapshots<String> all(Selection selection, View view) {
        return snapshots(SelectedNames.from(selection, view, ""), view);
    }

    static Snapshots<String> changed(Selection selection, View before, View after) {
        return snapshots(SelectedNames.changed(selection, before, after), after);
    }

    static Listing listing(Selection selection, View view) {
        SortedMap<String, List<Long>> versions = new TreeMap<>(Names.ORDER);
        SelectedNames.from(selection, view, "")
                .forEachRemaining(object -> versions.put(
                        object,
                        IntStream.range(0, view.size())
                                .mapToObj(member -> version(view.state(member).get(object)))
                                .toList()));
        return new Listing(view.clock(), versions);
    }

    private static long version(@Nullable Leaf stored) {
        return stored == null ? 0 : stored.version();
    }

    private static Snapshots<String> snapshots(Iterator<String> names, View view) {
        List<Long> clock = view.clock();
        SortedMap<String, Snapshot<String>> objects = new TreeMap<>(Names.ORDER);
        names.forEachRemaining(object -> objects.put(object, snapshot(object, view, clock)));
        return new Snapshots<>(clock, objects);
    }

    private static Snapshot<String> snapshot(String object, View view, List<Long> clock) {
        List<Segment<String>> segments = new ArrayList<>(view.size());
        for (int member = 0; member < view.size(); member++) {
            Leaf stored = view.state(member).get(object);
            if (stored == null) {
                segments.add(new Segment.Empty<>(member));
            } else {
                String json = new String(stored.value(), UTF_8);
                segments.add(new Segment.Present<>(member, stored.version(), json, json));
            }
        }
        return new Snapshot<>(object, clock, segments);
    }
}
