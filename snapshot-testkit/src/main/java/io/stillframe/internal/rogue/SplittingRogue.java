package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import java.util.List;

/**
 * Keeps the correct proposals apart, so that every epoch needs the full agreement.
 *
 * <p>Each victim gets a stamp of its own, after it has sent its Collect and so can no longer pass that stamp on. Some get
 * a still higher one as a proposal. Two rogues choose different victims for that, so the joins of the proposals heard are
 * not comparable: this is the case that the agreement exists for.
 *
 * <p>All its stamps name the empty state, which needs no transfer and uses no share, and no two have one timestamp. It is
 * late by one delay in three rounds, and early in all the others, which keeps it off probation.
 */
final class SplittingRogue extends StandaloneRogue {
    SplittingRogue(RogueContext context) {
        super(context);
    }

    @Override
    void fromVictim(int victim, Packet packet) {
        if (packet instanceof RoundMessage round) {
            answer(victim, round.position());
        } else if (packet instanceof Ping ping
                && (ping.wish() == Ping.Wish.REPEAT || ping.position().round() == Position.IDLE)) {
            answer(victim, ping.position());
        }
    }

    private void answer(int victim, Position position) {
        switch (position.round()) {
            case Position.IDLE -> demandEpoch(victim, position.epoch());
            case RoundMessage.COLLECT -> send(victim, position, withNewStamp(context.initialVector));
            case RoundMessage.PROPOSE ->
                send(victim, position, getsProposal(victim) ? withNewStamp(lastVector(victim)) : lastVector(victim));
            // A member that is in the next epoch counts as heard in the rest of this one.
            default -> demandEpoch(victim, position.epoch() + 1);
        }
    }

    private boolean getsProposal(int victim) {
        List<Integer> rogues = rogues();
        return victims().indexOf(victim) % Math.max(2, rogues.size()) == rogues.indexOf(context.me);
    }

    private List<Stamp> withNewStamp(List<Stamp> vector) {
        return RogueContext.replace(vector, sign(highestTimestamp() + 1, Hash.ZERO));
    }

    private void send(int victim, Position position, List<Stamp> vector) {
        context.send(victim, message(position.epoch(), position.round(), List.of(vector), RogueContext.NO_BODY));
    }

    private void demandEpoch(int victim, long epoch) {
        context.send(victim, new Ping(new Position(epoch, RoundMessage.COLLECT), Ping.Wish.WAIT));
    }
}
