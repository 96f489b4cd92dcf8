package io.stillframe.server.internal.http;

import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.SelectedNames;
import io.stillframe.internal.state.View;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** One event of a watch of many objects. It can hold the whole state, so it is encoded in parts, as the reader takes them. */
final class ChangeEvent implements Iterator<ResponseBody> {
    private static final int PART_BYTES = 8 << 10;

    private final Iterator<String> names;
    private final View view;
    private final boolean values;
    private final boolean first;
    private boolean begun;

    /** Has what differs from the view that was sent before, or everything if there was none. */
    ChangeEvent(Selection selection, @Nullable View sent, View view, boolean values) {
        this.names =
                sent == null ? SelectedNames.from(selection, view, "") : SelectedNames.changed(selection, sent, view);
        this.view = view;
        this.values = values;
        this.first = sent == null;
    }

    @Override
    public boolean hasNext() {
        return !begun || names.hasNext();
    }

    @Override
    public ResponseBody next() {
        ResponseBody.Builder out = new ResponseBody.Builder();
        if (!begun) {
            out.text("data: {" + (first ? "\"first\":true," : "") + ReplyEncoder.clock(view) + ",\"objects\":[");
        }
        while (names.hasNext() && out.size() < PART_BYTES) {
            ReplyEncoder.entry(out, !begun, names.next(), view, values);
            begun = true;
        }
        begun = true;
        return out.text(names.hasNext() ? "" : "]}\n\n").build();
    }
}
