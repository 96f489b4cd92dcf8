package io.stillframe.internal.transfer;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.TokenBucket;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.trust.Limits;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Answers fetches, at a bounded rate for each peer, and keeps a state for as long as a peer is fetching it. */
public final class FetchResponder {
    private static final class Loan {
        final TokenBucket bucket = new TokenBucket(4L * Bounds.CHUNK_BYTES, Bounds.SERVED_BYTES_PER_SECOND);

        @Nullable
        Fetch waiting;

        @Nullable
        Stamped pinned;

        long askedAt;
    }

    private final StateCache states;
    private final int chunkBytes;
    private final BiConsumer<Integer, Packet> send;
    private final Map<Integer, Loan> loans = new TreeMap<>();

    public FetchResponder(StateCache states, Limits limits, BiConsumer<Integer, Packet> send) {
        this.states = states;
        this.chunkBytes = Subtrees.chunkBytes(limits);
        this.send = send;
    }

    /** Notes a peer's fetch, in place of any that is not yet answered. */
    public void accept(int peer, Fetch fetch, long now) {
        Loan loan = loans.computeIfAbsent(peer, first -> new Loan());
        if (loan.pinned == null || !loan.pinned.stamp().equals(fetch.target())) {
            loan.pinned = states.get(fetch.target());
        }
        loan.waiting = fetch;
        loan.askedAt = now;
    }

    /** Answers the fetches that are within their peer's bucket. */
    public void serve(long now) {
        loans.values().removeIf(loan -> now - loan.askedAt > Bounds.PIN);
        loans.forEach((peer, loan) -> {
            Fetch fetch = loan.waiting;
            if (fetch != null && loan.bucket.refill(now).hasTokens()) {
                byte[] subtrees =
                        loan.pinned == null ? new byte[0] : Subtrees.cut(loan.pinned.state(), fetch, chunkBytes);
                loan.waiting = null;
                loan.bucket.spend(subtrees.length);
                send.accept(peer, new Chunk(fetch.id(), subtrees));
            }
        });
    }

    public boolean busy() {
        return loans.values().stream().anyMatch(loan -> loan.waiting != null);
    }
}
