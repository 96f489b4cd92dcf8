package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.prover.Prover;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.safety.Challenge;
import io.stillframe.internal.safety.EndorsementGate;
import io.stillframe.internal.safety.Endorser;
import io.stillframe.internal.safety.SyncTracker;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The shortcut between epochs. While one member alone has work there is nothing to agree on, so it offers its view, and
 * each peer whose floor is not above that endorses it and tells only the sender. That certifies the view in one round
 * trip and 2(n - 1) messages, under the same rules as in an epoch. As soon as another member has work, epochs take over.
 */
final class Offers {
    private record Offer(View view, long nonce, @Nullable Challenge challenge) {}

    private final int me;
    private final Links links;
    private final Endorser endorser;
    private final EndorsementGate gate;
    private final Certifier certifier;
    private final Prover prover;
    private final LongSupplier timeOfDay;
    private final SyncTracker disk;
    private final MessageValidator validator;
    private final Staging staging;
    private final DelayBound delayBound;

    /** Each peer's latest offer, until it is endorsed or refused. */
    private final Map<Integer, Offer> received = new TreeMap<>();

    /** Each peer's latest endorsed offer, until the gate releases it. */
    private final Map<Integer, Offer> endorsed = new TreeMap<>();

    /** This member's offer, for as long as replies may come. They count even after it is withdrawn. */
    private @Nullable Offer mine;

    private boolean pending;
    private long expiresAt;
    private long postponedAt = Bounds.LONG_AGO;
    private long certified;

    Offers(
            int me,
            Links links,
            Endorser endorser,
            EndorsementGate gate,
            Certifier certifier,
            Prover prover,
            LongSupplier timeOfDay,
            SyncTracker disk,
            MessageValidator validator,
            Staging staging,
            DelayBound delayBound) {
        this.me = me;
        this.links = links;
        this.endorser = endorser;
        this.gate = gate;
        this.certifier = certifier;
        this.prover = prover;
        this.timeOfDay = timeOfDay;
        this.disk = disk;
        this.validator = validator;
        this.staging = staging;
        this.delayBound = delayBound;
    }

    /**
     * Offers a view, unless offers are postponed or the view is not on disk.
     *
     * @param writer whose newest stamp the view has
     * @param busy whether clients here are waiting for it
     * @return whether it was offered
     */
    boolean make(Position position, View view, LocalWriter writer, boolean busy, long now) {
        boolean postponed = now - postponedAt < Bounds.OFFER_PERIOD * delayBound.configured();
        if (postponed
                || !diskWorks()
                || !view.leq(disk.saved())
                || !endorser.endorseOffer(view)
                || gate.release(List.of(view)) != EndorsementGate.Result.RELEASED) {
            return false;
        }
        long nonce = certifier.issueNonce();
        Hash challenge = prover.issueChallenge(nonce);
        mine = new Offer(view, nonce, null);
        pending = true;
        expiresAt = now + 2 * delayBound.delta();
        validator.nextEpoch();
        staging.retain(view);
        links.broadcast(new RoundMessage(position, nonce, List.of(view.stamps()), writer.show(), busy)
                .withChallenge(challenge));
        prover.count(me, List.of(view), nonce, gate.sign(List.of(view), Challenge.take(challenge, timeOfDay)));
        certifier.count(me, view, nonce);
        return true;
    }

    /** Whether this member waits for the replies to its offer. */
    boolean pending() {
        return pending;
    }

    /** Ends this member's offer if it is certified, or its time is over. */
    void settle(long now) {
        if (mine != null && (now >= expiresAt || certifier.freshFor(mine.nonce()))) {
            withdraw(now);
            certified += certifier.freshFor(mine.nonce()) ? 1 : 0;
            mine = null;
        }
    }

    /** Stops waiting for this member's offer, which has failed unless it is certified by now. */
    void withdraw(long now) {
        if (pending && mine != null && !certifier.freshFor(mine.nonce())) {
            postpone(now);
        }
        pending = false;
    }

    /** Takes a peer's reply. A refusal ends the offer only if the peer is waited for. */
    void receiveReply(int peer, OfferReply reply, boolean awaited, long now) {
        if (mine == null || mine.nonce() != reply.nonce()) {
            return;
        }
        if (reply.endorsed()) {
            prover.count(peer, List.of(mine.view()), reply.nonce(), reply.signatures());
            certifier.count(peer, mine.view(), reply.nonce());
        } else if (awaited) {
            withdraw(now);
        }
    }

    void receiveOffer(int peer, View view, long nonce, @Nullable Hash challenge) {
        received.put(peer, new Offer(view, nonce, Challenge.take(challenge, timeOfDay)));
    }

    /**
     * Endorses or refuses the peers' offers. Only between epochs: within one, the floor must not rise above the votes.
     *
     * @return whether it refused any
     */
    boolean decide(long now) {
        boolean refused = false;
        for (Map.Entry<Integer, Offer> entry : received.entrySet()) {
            Offer offer = entry.getValue();
            if (diskWorks() && endorser.endorseOffer(offer.view())) {
                validator.nextEpoch();
                endorsed.put(entry.getKey(), offer);
            } else if (diskWorks()) {
                links.send(entry.getKey(), new OfferReply(offer.nonce(), false));
                refused = true;
            }
        }
        received.clear();
        if (refused) {
            withdraw(now);
            postpone(now);
        }
        return refused;
    }

    /** Makes no offer for a while. */
    void postpone(long now) {
        postponedAt = now;
    }

    /** Tells the peers of the endorsements that the gate releases by now. */
    void reply() {
        endorsed.entrySet().removeIf(entry -> {
            Offer offer = entry.getValue();
            boolean released = gate.release(List.of(offer.view())) == EndorsementGate.Result.RELEASED;
            if (released) {
                links.send(
                        entry.getKey(),
                        new OfferReply(offer.nonce(), true, gate.sign(List.of(offer.view()), offer.challenge())));
            }
            return released;
        });
    }

    /** Drops the peers' offers that keep one owner's states below a stamp alive. */
    void discardBelow(Stamp stamp) {
        received.values().removeIf(offer -> offer.view().stamp(stamp.owner()).isBelow(stamp));
        endorsed.values().removeIf(offer -> offer.view().stamp(stamp.owner()).isBelow(stamp));
    }

    /** How many of this member's offers were certified. */
    long certified() {
        return certified;
    }

    private boolean diskWorks() {
        return !disk.recovering() && disk.error() == null;
    }
}
