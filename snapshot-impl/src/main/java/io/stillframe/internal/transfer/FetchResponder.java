package io.stillframe.internal.transfer;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Answers fetches within each peer's share, and keeps a large state for as long as a peer is fetching it. */
public final class FetchResponder {
    private static final class Request {
        final int peer;

        @Nullable
        Fetch waiting;

        @Nullable
        Stamped pinned;

        long askedAt;

        Request(int peer) {
            this.peer = peer;
        }
    }

    private final int me;
    private final Function<Stamp, @Nullable Stamped> held;
    private final Budgets budgets;
    private final Shares shares;
    private final BiConsumer<Integer, Packet> send;

    /** The last request in each lane, by peer. */
    private final Map<Lane, Map<Integer, Request>> lanes = new EnumMap<>(Lane.class);

    /** Serves the states that {@code held} finds. */
    public FetchResponder(
            int me,
            Function<Stamp, @Nullable Stamped> held,
            Budgets budgets,
            Shares shares,
            BiConsumer<Integer, Packet> send) {
        this.me = me;
        this.held = held;
        this.budgets = budgets;
        this.shares = shares;
        this.send = send;
    }

    /** Notes a peer's fetch, in place of any in the same lane that is not yet answered. */
    public void accept(int peer, Fetch fetch, long now) {
        Request request = lanes.computeIfAbsent(
                        Lane.of(fetch.bulk(), me, fetch.target().owner()), lane -> new TreeMap<>())
                .computeIfAbsent(peer, Request::new);
        if (request.pinned == null || !request.pinned.stamp().equals(fetch.target())) {
            request.pinned = held.apply(fetch.target());
        }
        request.waiting = fetch;
        request.askedAt = now;
    }

    /** Answers the fetches that are within their peer's share. */
    public void serve(long now) {
        for (Map<Integer, Request> requests : lanes.values()) {
            requests.values().forEach(request -> serve(request, now));
            requests.values()
                    .removeIf(request ->
                            now - request.askedAt > Bounds.PIN || (request.pinned == null && request.waiting == null));
        }
    }

    private void serve(Request request, long now) {
        Fetch fetch = request.waiting;
        Shares.Account account =
                fetch != null && fetch.bulk() ? Shares.Account.SERVING_BULK : Shares.Account.SERVING_ROUNDS;
        if (fetch == null || !shares.request(account, request.peer, request.peer, now)) {
            return;
        }
        Stamped base = held.apply(fetch.base());
        Subtrees.Cut cut = Subtrees.cut(
                request.pinned == null ? MemberState.EMPTY : request.pinned.state(),
                base == null ? null : base.state(),
                fetch,
                fetch.bulk() && shares.othersBusy(fetch.target().owner(), now)
                        ? budgets.smallChunk()
                        : budgets.chunk());
        request.waiting = null;
        request.pinned = fetch.bulk() ? request.pinned : null;
        shares.charge(account, request.peer, request.peer, budgets.request() + cut.work(), now);
        send.accept(request.peer, new Chunk(fetch.id(), cut.bytes()));
    }

    /** Stops keeping an owner's states below this one. */
    public void unpinBelow(Stamp stamp) {
        for (Map<Integer, Request> requests : lanes.values()) {
            for (Request request : requests.values()) {
                if (request.pinned != null && request.pinned.stamp().isBelow(stamp)) {
                    request.pinned = null;
                }
            }
        }
    }

    /** Whether a fetch waits for its peer's share. */
    public boolean busy() {
        for (Map<Integer, Request> requests : lanes.values()) {
            if (requests.values().stream().anyMatch(request -> request.waiting != null)) {
                return true;
            }
        }
        return false;
    }
}
