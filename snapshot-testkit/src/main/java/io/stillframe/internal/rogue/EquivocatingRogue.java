package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Splits the members into two camps in each epoch, and shows each its own state. One camp then hears only its own words
 * echoed, which brings it as near to every threshold as a liar can. The other hears dissent, and a vote made to crowd
 * out the correct ones. Whoever issues a nonce gets old views endorsed under it, and every offer is
 * endorsed, while a rival one goes to another member.
 *
 * <p>Mostly the two states have different timestamps, which proves nothing. Now and then they share one.
 */
final class EquivocatingRogue implements Rogue {
    private static final int TICKS_BETWEEN_TWINS = RogueContext.TICKS_PER_SECOND * 3 / 2;

    private final RogueContext context;
    private final InventedStates invented;
    private final OwnStampFilter filter;
    private final int voteRound;
    private final long[] nonces;
    private final Position[] echoed;
    private final Map<Integer, RoundMessage> proposals = new HashMap<>();
    private final Deque<List<Stamp>> oldViews = new ArrayDeque<>();

    private Stamped forFavoured;
    private Stamped forOthers;
    private Stamped forVotes;
    private boolean storyDue = true;
    private boolean voteDue = true;
    private boolean offerDue = true;
    private boolean twinsDue;

    EquivocatingRogue(RogueContext context) {
        this.context = context;
        this.invented = new InventedStates(context);
        this.filter = new OwnStampFilter(context);
        this.voteRound = RoundMessage.vote(context.cluster);
        this.nonces = new long[context.cluster.n()];
        this.echoed = new Position[context.cluster.n()];
        Arrays.fill(echoed, new Position(0, Position.IDLE));
        forFavoured = Stamped.initial(context.me);
        forOthers = forFavoured;
        forVotes = forFavoured;
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        if (!(packet instanceof RoundMessage round)) {
            context.send(peer, packet);
            return;
        }
        boolean favoured = context.favours(peer, round.position().epoch());
        if (round.position().round() <= RoundMessage.COLLECT) {
            invent();
            // Twins go by parity, since a camp may be empty and then nobody could compare them.
            boolean twins = forFavoured.timestamp() == forOthers.timestamp();
            boolean first = twins ? context.peers.indexOf(peer) % 2 == 0 : favoured;
            context.send(peer, invented.show(round, first ? forFavoured : forOthers));
        } else if (!favoured) {
            context.send(peer, dissent(peer, round));
        }
    }

    private void invent() {
        if (storyDue) {
            long timestamp = filter.nextTimestamp();
            forFavoured = tell("heads", timestamp);
            forOthers = tell("tails", twinsDue ? timestamp : filter.nextTimestamp());
            storyDue = false;
        }
    }

    private Stamped tell(String story, long timestamp) {
        return invented.sign(InventedStates.saying('"' + story + '"', timestamp), timestamp);
    }

    private RoundMessage dissent(int peer, RoundMessage round) {
        RoundMessage proposal = proposals.get(peer);
        if (round.position().round() != voteRound || proposal == null) {
            return RogueContext.restamp(
                    round, context.me, own -> context.oneIn(2) ? forFavoured.stamp() : filter.believedBy(peer));
        }
        // Above the peer's proposal, so that it may be seconded, and beside every correct vote that is higher than
        // that.
        if (voteDue) {
            forVotes = tell("edge", filter.nextTimestamp());
            voteDue = false;
        }
        RoundMessage vote = new RoundMessage(round.position(), nonces[peer], proposal.vectors(), RogueContext.NO_BODY);
        return RogueContext.restamp(vote, context.me, own -> forVotes.stamp());
    }

    @Override
    public byte @Nullable [] incoming(int peer, Packet packet, byte[] frame) {
        if (packet instanceof RoundMessage round) {
            answer(peer, round);
        }
        return invented.lends(peer, packet) ? null : filter.hide(peer, packet, frame);
    }

    private void answer(int peer, RoundMessage round) {
        Position position = round.position();
        if (position.round() == RoundMessage.OFFER) {
            context.send(peer, new OfferReply(round.nonce(), true));
            // A rival offer, which the peer must refuse once it has endorsed a view that is higher elsewhere.
            if (!oldViews.isEmpty() && offerDue) {
                offerDue = false;
                Stamped rival = tell("aside", filter.nextTimestamp());
                RoundMessage offer = new RoundMessage(position, 1, List.of(oldViews.getLast()), RogueContext.NO_BODY);
                context.send(context.any(context.peers), invented.show(offer, rival));
            }
            return;
        }
        if (position.round() == RoundMessage.COLLECT) {
            nonces[peer] = round.nonce();
            if (position.epoch() > 0 && context.oneIn(2)) {
                Position before = new Position(position.epoch() - 1, voteRound + 1);
                context.send(
                        peer, new RoundMessage(before, round.nonce(), List.copyOf(oldViews), RogueContext.NO_BODY));
            }
            return;
        }
        if (position.round() == RoundMessage.PROPOSE && round.vectors().size() == 1) {
            remember(peer, round);
        }
        // Never twice, or two equivocators would echo each other for ever.
        if (context.favours(peer, position.epoch()) && position.isPast(echoed[peer])) {
            echoed[peer] = position;
            RoundMessage echo = new RoundMessage(position, nonces[peer], round.vectors(), round.body());
            RoundMessage proposal = proposals.getOrDefault(peer, echo);
            boolean outbid = position.round() == voteRound && !echo.vectors().equals(proposal.vectors());
            context.send(peer, outbid ? dissent(peer, echo) : echo);
        }
    }

    private void remember(int peer, RoundMessage proposal) {
        proposals.put(peer, proposal);
        if (!oldViews.contains(proposal.vectors().get(0))) {
            oldViews.add(proposal.vectors().get(0));
        }
        if (oldViews.size() > context.cluster.n()) {
            oldViews.remove();
        }
    }

    @Override
    public void tick() {
        // Twins stay due until they have been told.
        twinsDue = (twinsDue && storyDue) || context.every(TICKS_BETWEEN_TWINS);
        storyDue = true;
        voteDue = true;
        offerDue = true;
        if (twinsDue) {
            context.peers.forEach(context::requestWait);
            context.provoke(this);
        }
    }
}
