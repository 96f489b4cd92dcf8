package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.trust.Cluster;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** One peer's recent messages. */
final class Inbox {
    private final int capacity;

    /** Newest first. */
    private final Deque<ReceivedMessage> messages = new ArrayDeque<>();

    Inbox(Cluster cluster) {
        capacity = Bounds.MESSAGE_EPOCHS * RoundMessage.second(cluster);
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

    /** All messages, newest first. */
    Iterable<ReceivedMessage> messages() {
        return messages;
    }

    void nextEpoch() {
        messages.forEach(ReceivedMessage::countEpoch);
        messages.removeIf(ReceivedMessage::expired);
    }

    void clear() {
        messages.clear();
    }
}
