package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.state.Stamp;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Hides a rogue's stamps from its own member, which would stop on seeing one that it never signed. In what comes in, each
 * is replaced by the stamp that the member really had at the time, so the member goes on running every round correctly.
 */
final class OwnStampFilter {
    private static final int REMEMBERED = 64;

    private final RogueContext context;
    private final NavigableMap<Long, Stamp> realSince = new TreeMap<>();
    private final Stamp[] lastNamed;
    private long highest;

    OwnStampFilter(RogueContext context) {
        this.context = context;
        this.lastNamed = new Stamp[context.cluster.n()];
        Arrays.fill(lastNamed, Stamp.initial(context.me));
    }

    /** A timestamp above all of the rogue's so far. */
    long nextTimestamp() {
        highest++;
        Stamp real = context.vector().get(context.me);
        if (!real.equals(realAt(highest))) {
            realSince.put(highest, real);
            if (realSince.size() > REMEMBERED) {
                realSince.pollFirstEntry();
            }
        }
        return highest;
    }

    /** The rogue's stamp as a peer last had it. */
    Stamp lastNamedBy(int peer) {
        return lastNamed[peer];
    }

    /** The packet that the member is to get in place of a peer's. A reply is about a view that it never offered. */
    @Nullable
    Packet hide(int peer, Packet packet) {
        if (!(packet instanceof RoundMessage round)) {
            boolean aboutLies = packet instanceof Announcement announcement && announcement.owner() == context.me;
            return aboutLies || packet instanceof OfferReply ? null : packet;
        }
        return RogueContext.restamp(round, context.me, told -> {
            // Another rogue may forge any timestamp, and one that is too high would leave no room above it.
            if (told.timestamp() > highest && told.verify(context.cluster)) {
                highest = told.timestamp();
            }
            lastNamed[peer] = told;
            return realAt(told.timestamp());
        });
    }

    private Stamp realAt(long timestamp) {
        Map.Entry<Long, Stamp> real = realSince.floorEntry(timestamp);
        return real == null ? Stamp.initial(context.me) : real.getValue();
    }
}
