package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A rogue that cuts its member off and writes every packet itself, so it checks, stores and syncs nothing. Its victims'
 * packets drive it, and it uses the ticks only to repeat what may be lost or ignored.
 *
 * <p>Such rogues recognise each other by a greeting, which means nothing to a correct member.
 */
abstract class StandaloneRogue implements Rogue {
    /** No correct member issues a negative nonce. */
    private static final Packet GREETING = new OfferReply(-1, false);

    final RogueContext context;

    private final NavigableSet<Integer> rogues = new TreeSet<>();
    private final Map<Integer, List<Stamp>> lastVectors = new HashMap<>();
    private long highestTimestamp;

    StandaloneRogue(RogueContext context) {
        this.context = context;
        rogues.add(context.me);
    }

    abstract void fromVictim(int victim, Packet packet);

    void fromAccomplice(int accomplice, Packet packet) {}

    @Override
    public final void outgoing(int peer, Packet packet) {
        // Its member pings twice a second, which is often enough to greet again.
        if (packet instanceof Ping ping && ping.wish() == Ping.Wish.NOTHING) {
            context.send(peer, GREETING);
        }
    }

    @Override
    public final @Nullable Packet incoming(int peer, Packet packet) {
        if (packet.equals(GREETING)) {
            if (rogues.add(peer)) {
                context.send(peer, GREETING);
            }
        } else if (rogues.contains(peer)) {
            fromAccomplice(peer, packet);
        } else {
            if (packet instanceof RoundMessage round) {
                remember(peer, round);
            }
            fromVictim(peer, packet);
        }
        return null;
    }

    private void remember(int victim, RoundMessage round) {
        if (round.position().round() <= RoundMessage.PROPOSE && !round.vectors().isEmpty()) {
            List<Stamp> vector = round.vectors().get(0);
            lastVectors.put(victim, vector);
            // An earlier process may have signed it. Another rogue may have forged it.
            Stamp own = vector.get(context.me);
            if (own.timestamp() > highestTimestamp && own.verify(context.cluster)) {
                highestTimestamp = own.timestamp();
            }
        }
    }

    /** This rogue and its accomplices, in order. */
    final List<Integer> rogues() {
        return List.copyOf(rogues);
    }

    /** All the other members, in order. */
    final List<Integer> victims() {
        return context.peers.stream().filter(peer -> !rogues.contains(peer)).toList();
    }

    /** What a victim last offered, collected or proposed. */
    final List<Stamp> lastVector(int victim) {
        return lastVectors.getOrDefault(victim, context.initialVector);
    }

    /** The highest timestamp that this member is known to have signed. */
    final long highestTimestamp() {
        return highestTimestamp;
    }

    final Stamp sign(long timestamp, Hash hash) {
        highestTimestamp = Math.max(highestTimestamp, timestamp);
        return context.sign(timestamp, hash);
    }

    /** A message that endorses nothing, and claims that clients are waiting, so that the victims' shares are enforced. */
    static RoundMessage message(long epoch, int round, List<List<Stamp>> vectors, byte[] body) {
        return new RoundMessage(new Position(epoch, round), RoundMessage.NO_NONCE, vectors, body, true);
    }
}
