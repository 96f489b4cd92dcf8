package io.stillframe.internal.transfer;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Patience;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Limits;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Fetches missing states. Each peer has one transfer of its own, so a peer that stalls or lies holds up only the states
 * that it alone vouched for.
 */
public final class Fetcher {
    private static final class Transfer {
        final Assembly assembly;
        long id;
        int attempts;
        long retryAt;
        /** Until when it counts as a large transfer that is going well. */
        long flowingUntil = Bounds.LONG_AGO;

        Transfer(Assembly assembly) {
            this.assembly = assembly;
        }
    }

    private final Holdings holdings;
    private final Limits limits;
    private final Patience patience;
    private final BiConsumer<Integer, Packet> send;
    private final Map<Integer, Transfer> transfers = new TreeMap<>();
    private long lastId;
    private long bytesFetched;

    /** Takes a random {@code firstId}, so that no answer to an earlier life of this member is mistaken for a lie. */
    public Fetcher(
            Holdings holdings, Limits limits, Patience patience, long firstId, BiConsumer<Integer, Packet> send) {
        this.holdings = holdings;
        this.limits = limits;
        this.patience = patience;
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
        if (!flowing(stamp.owner(), now)) {
            proceed(peer, new Transfer(new Assembly(stamp, holdings.latest(stamp.owner()), limits)), now);
        }
    }

    /**
     * Takes a peer's chunk; throws {@link MalformedException} if it lied.
     *
     * @return the stamp whose state the peer says that it no longer holds, if it says so
     */
    public @Nullable Stamp accept(int peer, Chunk chunk, long now) {
        Transfer transfer = transfers.get(peer);
        if (transfer == null || transfer.id != chunk.id()) {
            return null;
        }
        transfers.remove(peer);
        Stamp target = transfer.assembly.target();
        if (chunk.subtrees().length == 0) {
            return target;
        }
        bytesFetched += chunk.subtrees().length;
        transfer.assembly.accept(chunk.subtrees());
        if (chunk.subtrees().length >= Subtrees.chunkBytes(limits)) {
            if (!transfer.assembly.complete()
                    && transfer.flowingUntil == Bounds.LONG_AGO
                    && flowing(target.owner(), now)) {
                return null;
            }
            transfer.flowingUntil = now + 8 * patience.delta();
        }
        proceed(peer, transfer, now);
        return null;
    }

    /** Asks again for overdue chunks, and drops the transfers that are needless or hopeless. */
    public void retry(long now) {
        transfers
                .values()
                .removeIf(transfer -> holdings.get(transfer.assembly.target()) != null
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
        Assembly assembly = transfer.assembly;
        if (assembly.complete()) {
            holdings.add(assembly.result(), assembly.base(), assembly.freshBytes());
        } else {
            transfer.id = ++lastId;
            transfer.attempts = 0;
            transfers.put(peer, transfer);
            ask(peer, transfer, now);
        }
    }

    private void ask(int peer, Transfer transfer, long now) {
        transfer.attempts++;
        transfer.retryAt = now + 2 * patience.delta() * transfer.attempts;
        send.accept(peer, transfer.assembly.nextFetch(transfer.id));
    }

    private boolean flowing(int owner, long now) {
        return transfers.values().stream()
                .anyMatch(transfer -> transfer.assembly.target().owner() == owner && now < transfer.flowingUntil);
    }
}
