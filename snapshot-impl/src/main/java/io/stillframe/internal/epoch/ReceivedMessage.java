package io.stillframe.internal.epoch;

import io.stillframe.internal.agreement.MessageCodec;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A peer's message of one round. It waits until the state of every stamp in it is admitted, and is then opened. If that
 * can never happen it is discarded, and counts as a message that says nothing.
 */
final class ReceivedMessage {
    private final Position position;
    private final long nonce;
    private final boolean busy;
    private final boolean wantsDigest;
    private final @Nullable Hash challenge;
    private final Signatures signatures;
    private List<List<Stamp>> vectors;
    private byte @Nullable [] agreement;
    private final Map<Stamp, Stamped> supplied = new HashMap<>();

    /** Verified stamps whose states are not admitted yet. */
    private final Set<Stamp> missing = new LinkedHashSet<>();

    /** Once it is open: all the views in it, whether or not the payload uses them. */
    private List<View> views = List.of();

    private @Nullable RoundPayload payload;
    private boolean waiting = true;
    private boolean deferred;
    private int age;

    /** Throws {@link MalformedException} unless the message has the form that its round calls for. */
    ReceivedMessage(RoundMessage round, int n, int voteRound) {
        position = round.position();
        nonce = round.nonce();
        busy = round.busy();
        wantsDigest = round.wantsDigest();
        challenge = round.challenge();
        signatures = round.signatures();
        vectors = round.vectors();
        int number = position.round();
        boolean agreeing = number > RoundMessage.PROPOSE && number < voteRound;
        agreement = agreeing ? round.body() : null;
        boolean legalVectors = agreeing || number == voteRound + 1 || (number <= voteRound && vectors.size() == 1);
        // Without signatures, a message of the agreement is at most n * n claims of three small numbers.
        boolean legalBody = number <= RoundMessage.COLLECT || round.body().length <= (agreeing ? 4 * n * n + 16 : 0);
        if (!legalVectors || !legalBody) {
            throw new MalformedException("a message does not fit its round");
        }
    }

    Position position() {
        return position;
    }

    long nonce() {
        return nonce;
    }

    @Nullable
    Hash challenge() {
        return challenge;
    }

    boolean busy() {
        return busy;
    }

    boolean wantsDigest() {
        return wantsDigest;
    }

    Signatures signatures() {
        return signatures;
    }

    boolean mentions(Stamp stamp) {
        return supplied.containsKey(stamp) || missing.contains(stamp);
    }

    /** Says what one of the message's stamps stands for. */
    void supply(Stamp stamp, Stamped stamped) {
        missing.remove(stamp);
        supplied.put(stamp, stamped);
    }

    void addMissing(Stamp verified) {
        missing.add(verified);
    }

    Set<Stamp> missing() {
        return missing;
    }

    /** Whether it is neither opened nor discarded. */
    boolean waiting() {
        return waiting;
    }

    /** Whether it waits for something that a round should not wait for. */
    boolean deferred() {
        return waiting && deferred;
    }

    void setDeferred(boolean deferred) {
        this.deferred = deferred;
    }

    /** What the peer said; null unless the message is open. */
    @Nullable
    RoundPayload payload() {
        return payload;
    }

    /**
     * Opens a message that misses no state; throws {@link MalformedException}.
     *
     * @param floor replaces any view that equals it, as most do, since comparing a view with itself is free
     */
    RoundPayload open(View floor) {
        int n = floor.size();
        List<View> opened = new ArrayList<>(vectors.size());
        for (List<Stamp> vector : vectors) {
            List<Stamped> entries = new ArrayList<>(n);
            vector.forEach(stamp -> entries.add(supplied.get(stamp)));
            View view = new View(entries);
            opened.add(view.equals(floor) ? floor : view);
        }
        byte[] body = agreement;
        // A message is kept for epochs, and its own copies of the stamps take fifty times the room that its views do.
        discard();
        RoundPayload said =
                body == null ? new RoundPayload(opened, null) : new RoundPayload(List.of(), decode(body, opened, n));
        views = opened;
        payload = said;
        return said;
    }

    /** Whether it keeps a state alive that is below this one of the same owner. */
    boolean holdsStateBelow(Stamp stamp) {
        return views.stream().anyMatch(view -> view.stamp(stamp.owner()).isBelow(stamp))
                || supplied.values().stream()
                        .anyMatch(stamped -> stamped.stamp().isBelow(stamp));
    }

    /** Lets go of all that it says. */
    void discard() {
        waiting = false;
        vectors = List.of();
        views = List.of();
        agreement = null;
        payload = null;
        supplied.clear();
        missing.clear();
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
