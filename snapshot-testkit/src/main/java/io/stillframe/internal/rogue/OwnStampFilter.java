package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.PublicKeys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Hides a liar's stamps from its own member, which would stop on seeing one that it never signed. In what comes in, each
 * is replaced by the stamp that the member really had at the time, so the member goes on playing every round correctly.
 */
final class OwnStampFilter {
    private static final int REMEMBERED = 64;

    private final RogueContext context;
    private final NavigableMap<Long, Stamp> realSince = new TreeMap<>();
    private final Map<Integer, Frames> asPeer = new HashMap<>();
    private final Stamp[] believed;
    private long highest;

    OwnStampFilter(RogueContext context) {
        this.context = context;
        this.believed = new Stamp[context.cluster.n()];
        Arrays.fill(believed, Stamp.initial(context.me));
    }

    /** A timestamp above all of the liar's so far. */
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

    /** The liar's stamp as a peer last had it. */
    Stamp believedBy(int peer) {
        return believed[peer];
    }

    /** The frame that the member is to get in place of a peer's. A reply is about a view that it never offered. */
    byte @Nullable [] hide(int peer, Packet packet, byte[] frame) {
        if (!(packet instanceof RoundMessage round)) {
            boolean aboutLies = packet instanceof Announcement announcement && announcement.owner() == context.me;
            return aboutLies || packet instanceof OfferReply ? null : frame;
        }
        RoundMessage hidden = RogueContext.restamp(round, context.me, told -> {
            // Another rogue may forge any timestamp, and one that is too high would leave no room above it.
            if (told.timestamp() > highest && told.verify(context.cluster)) {
                highest = told.timestamp();
            }
            believed[peer] = told;
            return realAt(told.timestamp());
        });
        return asPeer.computeIfAbsent(peer, this::framesOf).seal(context.me, hidden.toBytes());
    }

    private Stamp realAt(long timestamp) {
        Map.Entry<Long, Stamp> real = realSince.floorEntry(timestamp);
        return real == null ? Stamp.initial(context.me) : real.getValue();
    }

    /** A pair's keys come from a secret that both know, so either can seal the frames of both directions. */
    private Frames framesOf(int peer) {
        Cluster cluster = context.cluster;
        List<PublicKeys> swapped = new ArrayList<>(cluster.keys());
        Collections.swap(swapped, peer, context.me);
        return new Cluster(cluster.id(), swapped, cluster.f(), cluster.algorithm(), cluster.limits())
                .frames(peer, context.identity);
    }
}
