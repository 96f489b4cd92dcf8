package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.View;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The shortcut between epochs. While one member alone has work there is nothing to agree on, so it offers its view, and
 * each peer whose floor is not above that endorses it and tells only the offerer. That certifies the view in one round
 * trip and 2(n - 1) messages, under the same rules as in an epoch. At the first sign of a rival, epochs take over again.
 */
final class Offers {
    /** In δ: how long offers may go on without an epoch, and how long they rest after one has failed. */
    static final int SPELL = 10;

    private record Offer(View view, long nonce) {}

    private final Parts parts;
    /** Each peer's latest offer, until it is judged. */
    private final Map<Integer, Offer> heard = new TreeMap<>();
    /** Each peer's latest endorsed offer, until the disk has it. */
    private final Map<Integer, Offer> endorsed = new TreeMap<>();

    private @Nullable Offer mine;
    private long expiresAt;
    private long failedAt = Bounds.LONG_AGO;

    Offers(Parts parts) {
        this.parts = parts;
    }

    /** Offers a view that has this member's newest stamp, unless offers are resting or the view is not on disk. */
    boolean make(Position position, View view, long now) {
        boolean resting = now - failedAt < SPELL * parts.patience.configured();
        if (resting || !mayEndorse() || !view.leq(parts.journal.floor()) || !parts.endorser.offered(view)) {
            return false;
        }
        long nonce = parts.certifier.issueNonce();
        mine = new Offer(view, nonce);
        expiresAt = now + parts.patience.delta();
        parts.intake.nextEpoch();
        parts.holdings.vouch(view);
        parts.links.broadcast(new RoundMessage(position, nonce, List.of(view.stamps()), parts.author.show()));
        parts.certifier.endorsed(parts.me, view, nonce);
        return true;
    }

    /** Whether this member's offer may still be certified in time. */
    boolean pending(long now) {
        if (mine != null && (now >= expiresAt || parts.certifier.freshFor(mine.nonce()))) {
            withdraw(now);
        }
        return mine != null;
    }

    /** Stops waiting for this member's offer, which has failed unless it is certified by now. */
    void withdraw(long now) {
        if (mine != null && parts.certifier.freshFor(mine.nonce())) {
            parts.chronicle.offerCertified();
        } else if (mine != null) {
            failedAt = now;
        }
        mine = null;
    }

    void answered(int peer, OfferReply verdict, long now) {
        if (mine == null || mine.nonce() != verdict.nonce()) {
            return;
        }
        if (verdict.endorsed()) {
            parts.certifier.endorsed(peer, mine.view(), verdict.nonce());
        } else if (parts.attendance.awaits(peer)) {
            withdraw(now);
        }
    }

    void heard(int peer, View view, long nonce) {
        heard.put(peer, new Offer(view, nonce));
    }

    /** Judges the peers' offers. Only between epochs: within one, the floor must not leave the votes behind. */
    void judge() {
        heard.forEach((peer, offer) -> {
            if (mayEndorse() && parts.endorser.offered(offer.view())) {
                parts.journal.require(offer.view());
                parts.intake.nextEpoch();
                endorsed.put(peer, offer);
            } else if (mayEndorse()) {
                parts.links.send(peer, new OfferReply(offer.nonce(), false));
            }
        });
        heard.clear();
    }

    /** Tells the peers of the endorsements that the disk has by now. */
    void announce() {
        endorsed.entrySet().removeIf(entry -> {
            boolean durable = entry.getValue().view().leq(parts.journal.floor());
            if (durable) {
                parts.links.send(entry.getKey(), new OfferReply(entry.getValue().nonce(), true));
            }
            return durable;
        });
    }

    private boolean mayEndorse() {
        return !parts.journal.recovering() && parts.journal.error() == null;
    }
}
