package io.stillframe.server.internal.http;

import io.stillframe.internal.json.JsonWriter;
import io.stillframe.internal.node.Watchers;
import io.stillframe.internal.state.View;
import io.stillframe.server.internal.http.LoopShare.ClientLane;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** One watch's connection. It has one event in flight and one view waiting, so a reader that stalls costs no more. */
final class WatchStream implements Watchers.Listener {
    /** Encodes the event that leads from the last view sent, if there was one, to the next. */
    interface Encoder {
        Iterator<ResponseBody> event(@Nullable View sent, View view);
    }

    private static final String HEARTBEAT = ":\n\n";

    private final Exchange exchange;
    private final Encoder encoder;
    private final LoopShare share;
    /** The view before the event in flight, that of the last event begun, and that of the next. */
    private final HeldViews.Hold before;

    private final HeldViews.Hold sent;
    private final HeldViews.Hold waiting;

    private Iterator<ResponseBody> parts = Collections.emptyIterator();
    private @Nullable String staleCause;
    private boolean beatDue;
    /** Whether a turn or a write is under way. */
    private boolean busy;

    private boolean writing;
    private boolean over;

    WatchStream(Exchange exchange, Encoder encoder, LoopShare share, HeldViews held) {
        this.exchange = exchange;
        this.encoder = encoder;
        this.share = share;
        this.before = held.newHold(exchange.connection()::close);
        this.sent = held.newHold(exchange.connection()::close);
        this.waiting = held.newHold(exchange.connection()::close);
    }

    /** Sends the head, as the first event may take a while. */
    void open() {
        busy = true;
        write(ResponseBody.of(""));
    }

    @Override
    public void current(View view) {
        if (!over) {
            // A reader that has not been told yet need not be.
            staleCause = null;
            waiting.set(view);
            wake();
        }
    }

    @Override
    public void stale(String cause) {
        staleCause = cause;
        wake();
    }

    void beat() {
        if (!busy) {
            beatDue = true;
            wake();
        }
    }

    /** Takes a view that has the same objects as the last one given, in place of that. */
    void refresh(View same) {
        if (waiting.view() != null) {
            waiting.set(same);
        } else if (sent.view() != null && !busy) {
            sent.set(same);
        }
    }

    private void wake() {
        if (!busy) {
            busy = true;
            takeTurn();
        }
    }

    private void takeTurn() {
        share.later(ClientLane.STREAMS, () -> exchange.run(this::writeNext));
    }

    private void writeNext() {
        if (over) {
            return;
        }
        View view = waiting.view();
        String cause = staleCause;
        if (parts.hasNext()) {
            write(parts.next());
        } else if (view != null) {
            parts = encoder.event(sent.view(), view);
            before.set(sent.view());
            sent.set(view);
            waiting.set(null);
            write(parts.next());
        } else if (cause != null) {
            staleCause = null;
            write(staleEvent(cause));
        } else if (beatDue) {
            write(ResponseBody.of(HEARTBEAT));
        } else {
            busy = false;
        }
    }

    /** It has no space after the colon, as a client of release 1.0.0 would take that line for a snapshot. */
    private static ResponseBody staleEvent(String cause) {
        return new ResponseBody.Builder()
                .text("event: stale\ndata:")
                .bytes(JsonWriter.line(out -> out.writeStringField("detail", cause)))
                .text("\n")
                .build();
    }

    private void write(ResponseBody body) {
        beatDue = false;
        writing = true;

        exchange.write(body).onFailure(broken -> exchange.connection().close()).onSuccess(taken -> {
            writing = false;
            if (!parts.hasNext()) {
                parts = Collections.emptyIterator();
                before.set(null);
            }
            busy = parts.hasNext() || waiting.view() != null || staleCause != null;
            if (busy) {
                takeTurn();
            }
        });
    }

    void end() {
        if (over) {
            return;
        }
        if (writing || parts.hasNext()) {
            // The reader may never read again.
            exchange.connection().close();
        } else {
            exchange.request().response().end();
        }
    }

    void forget() {
        over = true;
        parts = Collections.emptyIterator();
        before.set(null);
        sent.set(null);
        waiting.set(null);
    }
}
