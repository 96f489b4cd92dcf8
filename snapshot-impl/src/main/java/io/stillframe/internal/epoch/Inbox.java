package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.rounds.TokenBucket;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One peer's recent messages, and the bounds on what that peer may make this member keep and compute. */
final class Inbox {
    private final int capacity;
    private final int n;
    private final long stateBytes;
    /** Newest first. */
    private final Deque<ReceivedMessage> parcels = new ArrayDeque<>();

    private final TokenBucket verifications;
    private long suppliedBytes;
    private long mutedUntil = Bounds.LONG_AGO;
    private @Nullable String lastFault;

    Inbox(Cluster cluster) {
        n = cluster.n();
        capacity = Bounds.MESSAGE_EPOCHS * RoundMessage.second(cluster);
        stateBytes = cluster.limits().stateBytes();
        verifications = new TokenBucket(Bounds.RECENT_STATES + (long) n * n, 100L * n);
    }

    void add(ReceivedMessage parcel) {
        parcels.removeIf(other -> other.position().equals(parcel.position()));
        parcels.push(parcel);
        if (parcels.size() > capacity) {
            parcels.removeLast();
        }
    }

    @Nullable
    ReceivedMessage at(Position position) {
        for (ReceivedMessage parcel : parcels) {
            if (parcel.position().equals(position)) {
                return parcel;
            }
        }
        return null;
    }

    /** The parcels that still lack a state, newest first. */
    List<ReceivedMessage> unopened() {
        List<ReceivedMessage> unopened = new ArrayList<>(0);
        for (ReceivedMessage parcel : parcels) {
            if (parcel.content() == null) {
                unopened.add(parcel);
            }
        }
        return unopened;
    }

    /** Forgets the parcels that need a state which the peer no longer has. */
    void abandon(Stamp stamp) {
        parcels.removeIf(parcel -> parcel.missing().contains(stamp));
    }

    /** Whether the peer may cost one more signature check. */
    boolean mayVerify(long now) {
        boolean may = verifications.available(now);
        verifications.spend(may ? 1 : 0);
        return may;
    }

    /** Counts state that the peer sent. Parcels keep states alive, so they go if it sends more than a quota an epoch. */
    void supplied(long bytes) {
        suppliedBytes += bytes;
        if (suppliedBytes > Math.max(stateBytes, Bounds.RECENT_BYTES)) {
            suppliedBytes = 0;
            parcels.clear();
        }
    }

    void nextEpoch() {
        parcels.removeIf(ReceivedMessage::expires);
        verifications.grant(n);
        suppliedBytes = 0;
    }

    void mute(String fault, long now) {
        lastFault = fault;
        mutedUntil = now + Bounds.MUTE;
        parcels.clear();
    }

    boolean muted(long now) {
        return now < mutedUntil;
    }

    @Nullable
    String lastFault() {
        return lastFault;
    }
}
