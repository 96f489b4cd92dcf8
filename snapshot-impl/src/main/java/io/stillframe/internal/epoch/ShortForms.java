package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.ProposalDigest;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Leaves out of an epoch's first two rounds the stamps that the receiver has, as n stamps in each of n² messages are most
 * of what a large cluster would send.
 *
 * <p>A Propose names its view by a digest, which a peer that has proposed the same can read. Any other peer asks for the
 * whole message. That costs a round trip, so a member asks for digests only while all proposals have been equal. The next
 * Collect leaves out the stamps of a proposal that both have made.
 */
final class ShortForms {
    /** Takes a peer's Propose, once it can be read. */
    interface Receiver {
        void receive(int peer, RoundMessage proposal, long now);
    }

    private final Links links;
    private final Probation probation;
    private final DelayBound delayBound;
    private final Receiver receiver;

    /** Each peer's latest digest, unless it has been read. */
    private final @Nullable ProposalDigest[] unread;

    /** The peers whose latest digest was that of this member's latest proposal. */
    private final BitSet agreeing = new BitSet();

    private long epoch = -1;
    private List<Stamp> proposal = List.of();
    private Hash digest = Hash.ZERO;
    private long splitAt = Bounds.LONG_AGO;

    ShortForms(int n, Links links, Probation probation, DelayBound delayBound, Receiver receiver) {
        this.links = links;
        this.probation = probation;
        this.delayBound = delayBound;
        this.receiver = receiver;
        this.unread = new ProposalDigest[n];
    }

    /** This member's Collect as one peer gets it. The receiver joins it with its floor, which restores what is left out. */
    RoundMessage shortenCollect(int peer, RoundMessage collect, long now) {
        boolean equal = now - splitAt >= Bounds.EQUAL_PERIOD * delayBound.configured();
        RoundMessage message = collect.withFlags(collect.busy(), equal && probation.awaits(peer));
        if (!agreeing.get(peer)) {
            return message;
        }
        List<Stamp> news = new ArrayList<>(collect.vectors().get(0));
        news.replaceAll(stamp -> stamp.equals(proposal.get(stamp.owner())) ? Stamp.initial(stamp.owner()) : stamp);
        return message.withVectors(List.of(news));
    }

    /** The short form of this member's latest Propose. */
    ProposalDigest shortenProposal(RoundMessage propose) {
        return new ProposalDigest(epoch, propose.nonce(), digest, propose.busy(), propose.signatures());
    }

    /** Takes this member's proposal, and reads the digests that came before it. */
    void proposed(long epoch, View view, long now) {
        this.epoch = epoch;
        proposal = view.stamps();
        digest = ProposalDigest.of(proposal);
        agreeing.clear();
        for (int peer = 0; peer < unread.length; peer++) {
            ProposalDigest early = unread[peer];
            if (early != null && early.epoch() == epoch) {
                receive(peer, early, now);
            }
        }
    }

    void receive(int peer, ProposalDigest theirs, long now) {
        boolean readable = theirs.epoch() == epoch && theirs.digest().equals(digest);
        unread[peer] = readable ? null : theirs;
        if (readable) {
            agreeing.set(peer);
            receiver.receive(peer, theirs.expand(proposal), now);
        } else if (theirs.epoch() == epoch) {
            noteSplit(now);
            links.send(peer, new Ping(theirs.position(), Ping.Wish.REPEAT));
        }
    }

    /** Whether a peer's message of this round has come only as a digest that cannot be read. */
    boolean isUnread(int peer, Position position) {
        ProposalDigest theirs = unread[peer];
        return theirs != null && theirs.position().equals(position);
    }

    /** Notes that the proposals of an epoch were not all equal. */
    void noteSplit(long now) {
        splitAt = now;
    }
}
