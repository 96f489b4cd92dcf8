package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Terms;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds out which peers this member cannot work with, and why: they run another release, or have another cluster file. */
final class Incompatibilities {
    private record Heard<T>(T what, long at) {}

    private final int n;
    private final Terms terms;
    private final Frames frames;
    private final Map<Integer, Heard<Integer>> formats = new HashMap<>();
    private final Map<Integer, Heard<String>> differences = new HashMap<>();

    Incompatibilities(Cluster cluster, int me, Identity identity) {
        this.n = cluster.n();
        this.terms = Terms.of(cluster);
        this.frames = cluster.termsFrames(me, identity);
    }

    byte[] sealTerms(int peer) {
        return frames.seal(peer, terms.toBytes());
    }

    Frames.@Nullable Opened openTerms(byte[] frame) {
        return frames.open(frame);
    }

    /** Takes an authenticated frame, and says whether it is an ordinary one that this member can read. */
    boolean accept(Frames.Opened opened, long now) {
        if (opened.format() == Cluster.FRAME_FORMAT) {
            if (!formats.isEmpty()) {
                formats.remove(opened.sender());
            }
            return true;
        }
        if (opened.format() == Cluster.TERMS_FORMAT) {
            differences.put(opened.sender(), new Heard<>(difference(opened.message()), now));
        } else {
            formats.put(opened.sender(), new Heard<>(opened.format(), now));
        }
        return false;
    }

    private String difference(Reader message) {
        try {
            return Packet.read(message, n) instanceof Terms theirs ? theirs.differenceFrom(terms) : "";
        } catch (MalformedException unreadable) {
            return "it has settings that this release does not know";
        }
    }

    /** The format in which a peer is sending, if that is not this member's. */
    @Nullable
    Integer otherFormat(int peer, long now) {
        return recent(formats.get(peer), now);
    }

    /** Why this member cannot work with a peer, as the rest of a sentence that begins with the peer. */
    @Nullable
    String cause(int peer, long now) {
        Integer format = otherFormat(peer, now);
        if (format != null) {
            return "runs " + (format < Cluster.FRAME_FORMAT ? "an older" : "a newer") + " release (frame format "
                    + format + ", not " + Cluster.FRAME_FORMAT + ")";
        }
        String difference = recent(differences.get(peer), now);
        return difference == null || difference.isEmpty() ? null : "has another cluster.json (" + difference + ")";
    }

    private static <T> @Nullable T recent(@Nullable Heard<T> heard, long now) {
        return heard != null && now - heard.at() < Bounds.SILENCE ? heard.what() : null;
    }
}
