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
    private final Deque<ReceivedMessage> messages = new ArrayDeque<>();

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

    void add(ReceivedMessage message) {
        messages.removeIf(other -> other.position().equals(message.position()));
        messages.push(message);
        if (messages.size() > capacity) {
            messages.removeLast();
        }
    }

    @Nullable
    ReceivedMessage at(Position position) {
        for (ReceivedMessage message : messages) {
            if (message.position().equals(position)) {
                return message;
            }
        }
        return null;
    }

    /** The messages that still lack a state, newest first. */
    List<ReceivedMessage> unopened() {
        List<ReceivedMessage> unopened = new ArrayList<>(0);
        for (ReceivedMessage message : messages) {
            if (message.payload() == null) {
                unopened.add(message);
            }
        }
        return unopened;
    }

    /** Forgets the messages that need a state which the peer no longer has. */
    void abandon(Stamp stamp) {
        messages.removeIf(message -> message.missing().contains(stamp));
    }

    /** Takes one of the signature checks that the peer may cause, and says whether there was one. */
    boolean takeVerification(long now) {
        boolean may = verifications.refill(now).hasTokens();
        verifications.spend(may ? 1 : 0);
        return may;
    }

    /** Counts state that the peer sent. Messages keep states alive, so they go if it sends more than a quota an epoch. */
    void supplied(long bytes) {
        suppliedBytes += bytes;
        if (suppliedBytes > Math.max(stateBytes, Bounds.RECENT_BYTES)) {
            suppliedBytes = 0;
            messages.clear();
        }
    }

    void nextEpoch() {
        messages.forEach(ReceivedMessage::countEpoch);
        messages.removeIf(ReceivedMessage::expired);
        verifications.grant(n);
        suppliedBytes = 0;
    }

    void mute(String fault, long now) {
        lastFault = fault;
        mutedUntil = now + Bounds.MUTE;
        messages.clear();
    }

    boolean muted(long now) {
        return now < mutedUntil;
    }

    @Nullable
    String lastFault() {
        return lastFault;
    }
}
