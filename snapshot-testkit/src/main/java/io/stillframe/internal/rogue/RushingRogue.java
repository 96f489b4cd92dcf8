package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Position;
import java.util.List;

/**
 * Tries to move the others ahead and to fill their buffers. It puts later epochs on its messages, by an amount that changes
 * from time to time and differs between two groups, and sends rounds that have not begun. It claims to have admitted each
 * state as soon as it hears of it.
 */
final class RushingRogue implements Rogue {
    private static final long LAST_EPOCH = (1L << 62) - 1;
    /** Just ahead is the most dangerous, since there a member counts as heard. */
    private static final List<Long> LEADS = List.of(0L, 1L, 1L, 2L, 1000L, LAST_EPOCH);

    private static final int FUTURE_ROUNDS = 12;

    private final RogueContext context;
    private long leadForFirstGroup;
    private long leadForSecondGroup;

    RushingRogue(RogueContext context) {
        this.context = context;
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        if (packet instanceof RoundMessage round) {
            context.send(
                    peer,
                    new RoundMessage(
                            ahead(peer, round.position()), round.nonce(), round.vectors(), round.body(), round.busy()));
        } else if (packet instanceof Ping ping) {
            context.send(peer, new Ping(ahead(peer, ping.position()), ping.wish()));
        } else if (!(packet instanceof Announcement)) {
            context.send(peer, packet);
        }
    }

    @Override
    public Packet incoming(int peer, Packet packet) {
        if (packet instanceof Announcement announcement) {
            Announcement claim = RogueContext.claimAdmitted(announcement);
            if (!claim.stages().isEmpty()) {
                context.peers.forEach(other -> context.send(other, claim));
            }
        }
        return packet;
    }

    private Position ahead(int peer, Position real) {
        long lead = context.inFirstGroup(peer, real.epoch()) ? leadForFirstGroup : leadForSecondGroup;
        return new Position(Math.min(real.epoch() + lead, LAST_EPOCH), real.round());
    }

    @Override
    public void tick() {
        if (context.every(RogueContext.TICKS_PER_SECOND / 4)) {
            leadForFirstGroup = context.any(LEADS);
            leadForSecondGroup = context.any(LEADS);
        }
        int victim = context.any(context.peers);
        long first = Math.min(context.position().epoch() + context.any(LEADS), LAST_EPOCH - FUTURE_ROUNDS);
        for (int i = 0; i < FUTURE_ROUNDS; i++) {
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
