package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.Stamp;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Holds each message until just before the receiver would give up on it, answers no offer, and keeps asking to be waited
 * for. It needs no clock and no knowledge of δ: a waiting member asks again after δ and after 2δ, and stops at 3δ. Its
 * announcements are one stage behind the truth.
 */
final class SlowRogue implements Rogue {
    private static final int HELD_AT_MOST = 64;
    private static final int TICKS_TO_ASK_ALL = 12;

    private final RogueContext context;
    private final List<Deque<RoundMessage>> held;
    private final int[] timesAsked;
    private int waitRequests;

    SlowRogue(RogueContext context) {
        this.context = context;
        this.held = Stream.<Deque<RoundMessage>>generate(ArrayDeque::new)
                .limit(context.cluster.n())
                .toList();
        this.timesAsked = new int[context.cluster.n()];
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        Deque<RoundMessage> queue = held.get(peer);
        if (packet instanceof RoundMessage round) {
            if (queue.size() == HELD_AT_MOST) {
                context.send(peer, queue.remove());
            }
            if (queue.stream().noneMatch(other -> other.position().equals(round.position()))) {
                queue.add(round);
            }
        } else if (packet instanceof Ping ping && !queue.isEmpty()) {
            // Its true position would tell the peer that there is nothing to wait for.
            context.send(peer, new Ping(queue.element().position(), ping.wish()));
        } else if (packet instanceof Announcement announcement) {
            context.send(peer, oneStageBehind(announcement));
        } else if (!(packet instanceof OfferReply)) {
            context.send(peer, packet);
        }
    }

    private static Announcement oneStageBehind(Announcement announcement) {
        Map<Stamp, Stage> stages = new TreeMap<>(announcement.stages());
        stages.values().removeIf(stage -> stage == Stage.HELD);
        stages.replaceAll((stamp, stage) -> stage == Stage.ADMITTED ? Stage.READY : Stage.HELD);
        return new Announcement(announcement.owner(), stages);
    }

    @Override
    public Packet incoming(int peer, Packet packet) {
        if (packet instanceof RoundMessage round) {
            release(peer, round.position());
        } else if (packet instanceof Ping ping) {
            boolean lastChance = ping.wish() == Ping.Wish.REPEAT && ++timesAsked[peer] >= 2;
            Position at = ping.position();
            release(peer, lastChance ? new Position(at.epoch(), at.round() + 1) : at);
        }
        return packet;
    }

    private void release(int peer, Position before) {
        Deque<RoundMessage> queue = held.get(peer);
        while (!queue.isEmpty() && before.isPast(queue.element().position())) {
            context.send(peer, queue.remove());
            timesAsked[peer] = 0;
        }
    }

    @Override
    public void tick() {
        // To one member after another: each that waits holds up all the others.
        if (context.every(Math.max(1, TICKS_TO_ASK_ALL / context.peers.size()))) {
            context.requestWait(context.peers.get(Math.floorMod(waitRequests++, context.peers.size())));
        }
    }
}
