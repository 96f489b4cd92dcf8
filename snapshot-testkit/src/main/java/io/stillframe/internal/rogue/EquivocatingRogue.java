package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.Hash;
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
 * Divides the members into two groups in each epoch, and shows each its own state. The first group then hears only its own
 * messages repeated, and that every state is admitted, which brings it as near to every threshold as a rogue can. The
 * second hears other views, no announcements, and a vote that conflicts with the correct ones. Whoever issues a nonce gets
 * old views endorsed under it, and every offer is endorsed, while a conflicting one goes to another member.
 *
 * <p>Mostly the two states have different timestamps, which proves nothing. Now and then they share one, or a second state
 * is signed under a timestamp that many others have followed.
 */
final class EquivocatingRogue implements Rogue {
    private static final int TICKS_BETWEEN_CONFLICTS = RogueContext.TICKS_PER_SECOND * 3 / 2;
    private static final int TICKS_BETWEEN_OLD_CONFLICTS = RogueContext.TICKS_PER_SECOND * 11;

    private final RogueContext context;
    private final InventedStates invented;
    private final OwnStampFilter filter;
    private final int voteRound;
    private final long[] nonces;
    private final Position[] echoed;
    private final Map<Integer, RoundMessage> proposals = new HashMap<>();
    private final Deque<List<Stamp>> oldViews = new ArrayDeque<>();

    private Stamped forFirstGroup;
    private Stamped forSecondGroup;
    private Stamped forVotes;
    private boolean statesDue = true;
    private boolean voteDue = true;
    private boolean offerDue = true;
    private boolean conflictDue;

    EquivocatingRogue(RogueContext context) {
        this.context = context;
        this.invented = new InventedStates(context);
        this.filter = new OwnStampFilter(context);
        this.voteRound = RoundMessage.vote(context.cluster);
        this.nonces = new long[context.cluster.n()];
        this.echoed = new Position[context.cluster.n()];
        Arrays.fill(echoed, new Position(0, Position.IDLE));
        forFirstGroup = Stamped.initial(context.me);
        forSecondGroup = forFirstGroup;
        forVotes = forFirstGroup;
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        if (packet instanceof Announcement announcement) {
            boolean told = context.inFirstGroup(peer, context.position().epoch());
            context.send(
                    peer,
                    told ? RogueContext.claimAdmitted(announcement) : new Announcement(announcement.owner(), Map.of()));
            return;
        }
        if (!(packet instanceof RoundMessage round)) {
            context.send(peer, packet);
            return;
        }
        boolean inFirstGroup = context.inFirstGroup(peer, round.position().epoch());
        if (round.position().round() <= RoundMessage.COLLECT) {
            invent();
            // Two states with one timestamp go by parity: a group may be empty, and then nobody would have both.
            boolean conflict = forFirstGroup.timestamp() == forSecondGroup.timestamp();
            boolean first = conflict ? context.peers.indexOf(peer) % 2 == 0 : inFirstGroup;
            context.send(peer, invented.show(round, first ? forFirstGroup : forSecondGroup));
        } else if (!inFirstGroup) {
            context.send(peer, disagree(peer, round));
        }
    }

    private void invent() {
        if (statesDue) {
            long timestamp = filter.nextTimestamp();
            forFirstGroup = signValue("first", timestamp);
            forSecondGroup = signValue("second", conflictDue ? timestamp : filter.nextTimestamp());
            statesDue = false;
        }
    }

    private Stamped signValue(String text, long timestamp) {
        return invented.sign(InventedStates.stateWith('"' + text + '"', timestamp), timestamp);
    }

    private RoundMessage disagree(int peer, RoundMessage round) {
        RoundMessage proposal = proposals.get(peer);
        if (round.position().round() != voteRound || proposal == null) {
            return RogueContext.restamp(
                    round, context.me, own -> context.oneIn(2) ? forFirstGroup.stamp() : filter.lastNamedBy(peer));
        }
        // Above the peer's proposal, so that it may be seconded, and not comparable with any higher correct vote.
        if (voteDue) {
            forVotes = signValue("vote", filter.nextTimestamp());
            voteDue = false;
        }
        RoundMessage vote = new RoundMessage(
                round.position(), nonces[peer], proposal.vectors(), RogueContext.NO_BODY, round.busy());
        return RogueContext.restamp(vote, context.me, own -> forVotes.stamp());
    }

    @Override
    public @Nullable Packet incoming(int peer, Packet packet) {
        if (packet instanceof RoundMessage round) {
            answer(peer, round);
        }
        return invented.serves(peer, packet) ? null : filter.hide(peer, packet);
    }

    private void answer(int peer, RoundMessage round) {
        Position position = round.position();
        if (position.round() == RoundMessage.OFFER) {
            context.send(peer, new OfferReply(round.nonce(), true));
            // A conflicting offer, which the peer must refuse once it has endorsed a view that is higher elsewhere.
            if (!oldViews.isEmpty() && offerDue) {
                offerDue = false;
                Stamped conflicting = signValue("offer", filter.nextTimestamp());
                RoundMessage offer = new RoundMessage(position, 1, List.of(oldViews.getLast()), RogueContext.NO_BODY);
                context.send(context.any(context.peers), invented.show(offer, conflicting));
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
        if (context.inFirstGroup(peer, position.epoch()) && position.isPast(echoed[peer])) {
            echoed[peer] = position;
            RoundMessage echo = new RoundMessage(position, nonces[peer], round.vectors(), round.body(), round.busy());
            RoundMessage proposal = proposals.getOrDefault(peer, echo);
            boolean votesHigher =
                    position.round() == voteRound && !echo.vectors().equals(proposal.vectors());
            context.send(peer, votesHigher ? disagree(peer, echo) : echo);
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
        // A conflict stays due until its states have been signed.
        conflictDue = (conflictDue && statesDue) || context.every(TICKS_BETWEEN_CONFLICTS);
        statesDue = true;
        voteDue = true;
        offerDue = true;
        if (conflictDue) {
            context.peers.forEach(context::requestWait);
            context.startEpoch(this);
        }
        if (context.every(TICKS_BETWEEN_OLD_CONFLICTS)) {
            reuseOldTimestamp(context.any(context.peers));
        }
    }

    /** Signs a second state under the timestamp in a peer's floor, after more stamps than the peer remembers. */
    private void reuseOldTimestamp(int peer) {
        long old = filter.lastNamedBy(peer).timestamp();
        for (int i = 0; old > 0 && i <= Bounds.RECENT_STATES; i++) {
            Stamp filler = context.sign(filter.nextTimestamp(), new Hash(i, 1, 1, 1));
            context.send(peer, RogueContext.restamp(context.collect(), context.me, own -> filler));
        }
        if (old > 0) {
            context.send(peer, invented.show(context.collect(), signValue("again", old)));
        }
    }
}
