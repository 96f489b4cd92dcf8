package io.stillframe.internal.transfer;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Limits;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fetches missing states. Each peer has one transfer of its own, so a peer that stalls or lies holds up only the states
 * that it alone retained for.
 *
 * <p>To fetch a large state from everyone at once would be a waste, so one transfer <i>leads</i> and the others stand
 * back. A liar may be the leader. So they keep trying their own peers now and then, and go on if that is much faster; and
 * no peer leads twice in a row, which would let it keep them back for ever by sending one old state after another.
 */
public final class Fetcher {
    /** How many times slower than a rival a leader may be. */
    private static final int SLACK = 4;

    private record Source(int peer, int owner) {}

    private static final class Transfer {
        final StateAssembler assembler;
        final long startedAt;
        int chunks;
        long id;
        int attempts;
        long retryAt;
        boolean leads;
        long lastFullChunkAt = Bounds.LONG_AGO;

        Transfer(StateAssembler assembler, long now) {
            this.assembler = assembler;
            this.startedAt = now;
        }

        int owner() {
            return assembler.target().owner();
        }

        /** The time that a chunk has taken, on average. */
        long pace(long now) {
            return (now - startedAt) / chunks;
        }
    }

    private final StateCache states;
    private final Limits limits;
    private final DelayBound delayBound;
    private final BiConsumer<Integer, Packet> send;
    private final Map<Integer, Transfer> transfers = new TreeMap<>();
    private final Map<Source, Long> ledAt = new HashMap<>();
    private final Map<Source, Long> stoodBackAt = new HashMap<>();
    private long lastId;
    private long bytesFetched;

    /** Takes a random {@code firstId}, so that no answer to an earlier life of this member is mistaken for a lie. */
    public Fetcher(
            StateCache states, Limits limits, DelayBound delayBound, long firstId, BiConsumer<Integer, Packet> send) {
        this.states = states;
        this.limits = limits;
        this.delayBound = delayBound;
        this.lastId = firstId;
        this.send = send;
    }

    public boolean busyWith(int peer) {
        return transfers.containsKey(peer);
    }

    public boolean busy() {
        return !transfers.isEmpty();
    }

    public long bytesFetched() {
        return bytesFetched;
    }

    /**
     * Starts to fetch a verified stamp's state from a peer that has no transfer, unless a large state of the same owner
     * is on its way from another: after that one, little will be left to fetch.
     */
    public void start(int peer, Stamp stamp, long now) {
        boolean triedLately = lately(stoodBackAt.getOrDefault(new Source(peer, stamp.owner()), Bounds.LONG_AGO), now);
        if (!triedLately || leaders(stamp.owner(), now).findAny().isEmpty()) {
            proceed(peer, new Transfer(new StateAssembler(stamp, states.latest(stamp.owner()), limits), now), now);
        }
    }

    /**
     * Takes a peer's chunk; throws {@link io.stillframe.internal.wire.MalformedException} if it lied.
     *
     * @return the stamp whose state the peer says that it no longer holds, if it says so
     */
    public @Nullable Stamp accept(int peer, Chunk chunk, long now) {
        Transfer transfer = transfers.get(peer);
        if (transfer == null || transfer.id != chunk.id()) {
            return null;
        }
        transfers.remove(peer);
        Stamp target = transfer.assembler.target();
        if (chunk.subtrees().length == 0) {
            return target;
        }
        bytesFetched += chunk.subtrees().length;
        transfer.assembler.accept(chunk.subtrees());
        transfer.chunks++;
        boolean large = chunk.subtrees().length >= Subtrees.chunkBytes(limits) && !transfer.assembler.complete();
        if (!large || goesOn(peer, transfer, now)) {
            proceed(peer, transfer, now);
        }
        return null;
    }

    /** Takes note of a full chunk. At its first, a transfer proves large, and either stands back or goes on. */
    private boolean goesOn(int peer, Transfer transfer, long now) {
        Source source = new Source(peer, transfer.owner());
        if (transfer.lastFullChunkAt == Bounds.LONG_AGO) {
            if (leaders(transfer.owner(), now).anyMatch(leader -> leader.pace(now) <= SLACK * transfer.pace(now))) {
                stoodBackAt.put(source, now);
                return false;
            }
            transfer.leads = now - ledAt.getOrDefault(source, Bounds.LONG_AGO) > Bounds.PIN;
        }
        transfer.lastFullChunkAt = now;
        ledAt.put(source, now);
        return true;
    }

    /** Asks again for overdue chunks, and drops the transfers that are needless or hopeless. */
    public void retry(long now) {
        transfers
                .values()
                .removeIf(transfer -> states.get(transfer.assembler.target()) != null
                        || (now >= transfer.retryAt && transfer.attempts == Bounds.FETCH_ATTEMPTS));
        transfers.forEach((peer, transfer) -> {
            if (now >= transfer.retryAt) {
                ask(peer, transfer, now);
            }
        });
    }

    public void cancel(int peer) {
        transfers.remove(peer);
    }

    private void proceed(int peer, Transfer transfer, long now) {
        StateAssembler assembler = transfer.assembler;
        if (assembler.complete()) {
            states.add(assembler.result(), assembler.base(), assembler.freshBytes());
        } else {
            transfer.id = ++lastId;
            transfer.attempts = 0;
            transfers.put(peer, transfer);
            ask(peer, transfer, now);
        }
    }

    private void ask(int peer, Transfer transfer, long now) {
        transfer.attempts++;
        transfer.retryAt = now + 2 * delayBound.delta() * transfer.attempts;
        send.accept(peer, transfer.assembler.nextFetch(transfer.id));
    }

    private Stream<Transfer> leaders(int owner, long now) {
        return transfers.values().stream()
                .filter(transfer ->
                        transfer.leads && transfer.owner() == owner && lately(transfer.lastFullChunkAt, now));
    }

    private boolean lately(long time, long now) {
        return now - time < 8 * delayBound.delta();
    }
}
