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
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers fetches within each peer's share, and keeps a large state for as long as a peer is fetching it. */
public final class FetchResponder {
    private static final class LaneState {
        final int peer;

        @Nullable
        Fetch waiting;

        @Nullable
        Stamped pinned;

        long askedAt;
        long waitingSince;

        LaneState(int peer) {
            this.peer = peer;
        }
    }

    private final int me;
    private final Function<Stamp, @Nullable Stamped> held;
    private final Budgets budgets;
    private final Shares shares;
    private final BiConsumer<Integer, Packet> send;

    /** The last request in each lane, by peer. */
    private final Map<Lane, Map<Integer, LaneState>> lanes = new EnumMap<>(Lane.class);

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
        LaneState lane = lanes.computeIfAbsent(
                        Lane.of(fetch.bulk(), me, fetch.target().owner()), first -> new TreeMap<>())
                .computeIfAbsent(peer, LaneState::new);
        if (lane.pinned == null || !lane.pinned.stamp().equals(fetch.target())) {
            lane.pinned = held.apply(fetch.target());
        }
        lane.waitingSince = lane.waiting == null ? now : lane.waitingSince;
        lane.waiting = fetch;
        lane.askedAt = now;
    }

    /** Answers the fetches that are within their peer's share. */
    public void serve(long now) {
        if (lanes.isEmpty()) {
            return;
        }
        // Oldest first, as a peer's lanes draw on one account.
        all().filter(lane -> lane.waiting != null)
                .sorted(Comparator.comparingLong(lane -> lane.waitingSince))
                .toList()
                .forEach(lane -> serve(lane, now));
        lanes.values()
                .forEach(byPeer -> byPeer.values()
                        .removeIf(lane ->
                                now - lane.askedAt > Bounds.PIN || (lane.pinned == null && lane.waiting == null)));
        lanes.values().removeIf(Map::isEmpty);
    }

    private Stream<LaneState> all() {
        return lanes.values().stream().flatMap(byPeer -> byPeer.values().stream());
    }

    private void serve(LaneState lane, long now) {
        Fetch fetch = lane.waiting;
        Shares.Account account =
                fetch != null && fetch.bulk() ? Shares.Account.SERVING_BULK : Shares.Account.SERVING_ROUNDS;
        if (fetch == null || !shares.request(account, lane.peer, lane.peer, now)) {
            return;
        }
        Stamped base = held.apply(fetch.base());
        Subtrees.Cut cut = Subtrees.cut(
                lane.pinned == null ? MemberState.EMPTY : lane.pinned.state(),
                base == null ? null : base.state(),
                fetch,
                fetch.bulk() && shares.othersBusy(fetch.target().owner(), now)
                        ? budgets.smallChunk()
                        : budgets.chunk());
        lane.waiting = null;
        lane.pinned = fetch.bulk() ? lane.pinned : null;
        shares.charge(account, lane.peer, lane.peer, budgets.request() + cut.work(), now);
        send.accept(lane.peer, new Chunk(fetch.id(), cut.bytes()));
    }

    /**
     * Stops keeping an owner's states below this one, for the owner itself or for all peers. A correct owner fetches its own
     * state only to recover, and does not change it meanwhile.
     */
    public void unpinBelow(Stamp stamp, boolean forAll) {
        all().filter(lane -> (forAll || lane.peer == stamp.owner())
                        && lane.pinned != null
                        && lane.pinned.stamp().isBelow(stamp))
                .forEach(lane -> lane.pinned = null);
    }

    /** Whether a fetch waits for its peer's share. */
    public boolean busy() {
        return !lanes.isEmpty() && all().anyMatch(lane -> lane.waiting != null);
    }
}
