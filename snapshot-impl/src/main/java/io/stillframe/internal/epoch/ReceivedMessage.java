package io.stillframe.internal.epoch;

import io.stillframe.internal.agreement.MessageCodec;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.transfer.StateCache;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A peer's message of one round. It cannot be opened until the state of every stamp in it is held. */
final class ReceivedMessage {
    private final Position position;
    private final long nonce;
    private List<List<Stamp>> vectors;
    private final byte @Nullable [] agreement;
    private final Map<Stamp, Stamped> held = new HashMap<>();
    /** Verified stamps whose states are not held yet. */
    private final Set<Stamp> missing = new LinkedHashSet<>();

    private @Nullable RoundPayload payload;
    private int age;

    /** Throws {@link MalformedException} unless the message has the form that its round calls for. */
    ReceivedMessage(RoundMessage round, int voteRound) {
        position = round.position();
        nonce = round.nonce();
        vectors = round.vectors();
        int number = position.round();
        boolean agreeing = number > RoundMessage.PROPOSE && number < voteRound;
        agreement = agreeing ? round.body() : null;
        boolean legal = number == voteRound + 1
                ? vectors.stream().allMatch(vector -> vectors.size() <= vector.size())
                : agreeing || (number <= voteRound && vectors.size() == 1);
        if (!legal) {
            throw new MalformedException("a message does not fit its round");
        }
    }

    Position position() {
        return position;
    }

    long nonce() {
        return nonce;
    }

    boolean mentions(Stamp stamp) {
        return held.containsKey(stamp) || missing.contains(stamp);
    }

    /** Says what one of the message's stamps stands for. */
    void supply(Stamp stamp, Stamped stamped) {
        held.put(stamp, stamped);
    }

    void lacks(Stamp verified) {
        missing.add(verified);
    }

    Set<Stamp> missing() {
        return missing;
    }

    /** What the peer said, or null while a state is missing. */
    @Nullable
    RoundPayload payload() {
        return payload;
    }

    /**
     * Opens the message if all its states are held by now; throws {@link MalformedException}.
     *
     * @param floor stands in for any view that equals it, as most do: comparing a view with itself is free
     */
    @Nullable
    RoundPayload open(StateCache states, View floor) {
        int n = floor.size();
        for (Iterator<Stamp> stamps = missing.iterator(); stamps.hasNext(); ) {
            Stamp stamp = stamps.next();
            Stamped stamped = states.get(stamp);
            if (stamped != null) {
                held.put(stamp, stamped);
                stamps.remove();
            }
        }
        if (!missing.isEmpty()) {
            return null;
        }
        List<View> views = new ArrayList<>(vectors.size());
        for (List<Stamp> vector : vectors) {
            List<Stamped> entries = new ArrayList<>(n);
            vector.forEach(stamp -> entries.add(held.get(stamp)));
            View view = new View(entries);
            views.add(view.equals(floor) ? floor : view);
        }
        // A message is kept for epochs, and its own copies of the stamps take fifty times the room that its views do.
        vectors = List.of();
        held.clear();
        payload = agreement == null
                ? new RoundPayload(views, null)
                : new RoundPayload(List.of(), decode(agreement, views, n));
        return payload;
    }

    private static @Nullable Message<View> decode(byte[] body, List<View> views, int n) {
        if (body.length == 0) {
            return null;
        }
        Reader in = new Reader(body);
        Message<View> message = MessageCodec.read(in, n, index -> views.get(index.below(views.size())));
        in.finish();
        return message;
    }

    void countEpoch() {
        age++;
    }

    boolean expired() {
        return age >= Bounds.MESSAGE_EPOCHS;
    }
}
