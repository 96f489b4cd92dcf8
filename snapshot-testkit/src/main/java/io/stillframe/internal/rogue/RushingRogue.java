package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Position;
import java.util.List;

/**
 * Tries to drag the others forward and to fill their buffers. It misdates its messages, by an amount that changes from
 * time to time and differs between the camps, and floods them with rounds that have not begun.
 */
final class RushingRogue implements Rogue {
    private static final long LAST_EPOCH = (1L << 62) - 1;
    /** Just ahead is the most dangerous, since there a member counts as heard. */
    private static final List<Long> LEADS = List.of(0L, 1L, 1L, 2L, 1000L, LAST_EPOCH);

    private static final int FLOOD = 12;

    private final RogueContext context;
    private long leadForFavoured;
    private long leadForOthers;

    RushingRogue(RogueContext context) {
        this.context = context;
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        if (packet instanceof RoundMessage round) {
            context.send(
                    peer,
                    new RoundMessage(ahead(peer, round.position()), round.nonce(), round.vectors(), round.body()));
        } else if (packet instanceof Ping ping) {
            context.send(peer, new Ping(ahead(peer, ping.position()), ping.wish()));
        } else {
            context.send(peer, packet);
        }
    }

    private Position ahead(int peer, Position real) {
        long lead = context.favours(peer, real.epoch()) ? leadForFavoured : leadForOthers;
        return new Position(Math.min(real.epoch() + lead, LAST_EPOCH), real.round());
    }

    @Override
    public void tick() {
        if (context.every(RogueContext.TICKS_PER_SECOND / 4)) {
            leadForFavoured = context.any(LEADS);
            leadForOthers = context.any(LEADS);
        }
        int victim = context.any(context.peers);
        long first = Math.min(context.position().epoch() + context.any(LEADS), LAST_EPOCH - FLOOD);
        for (int i = 0; i < FLOOD; i++) {
            int round = context.random.nextInt(RoundMessage.COLLECT, RoundMessage.second(context.cluster) + 1);
            Position future = new Position(first + context.random.nextInt(i + 1), round);
            context.send(
                    victim,
                    new RoundMessage(
                            future, context.random.nextLong(), List.of(context.vector()), RogueContext.NO_BODY));
        }
        context.send(victim, new Ping(new Position(first, Position.IDLE), context.any(List.of(Ping.Wish.values()))));
    }
}
