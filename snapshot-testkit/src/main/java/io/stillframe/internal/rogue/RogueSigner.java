package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.safety.Challenge;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Signs whatever a rogue endorses under a victim's challenge. Without that, its first lie would get it ignored. */
final class RogueSigner {
    private static final int REMEMBERED = 256;

    private record Asked(int peer, long nonce) {}

    private final Cluster cluster;
    private final int me;
    private final Identity identity;
    private final Map<Asked, RoundMessage> challenges = new LinkedHashMap<>();

    RogueSigner(Cluster cluster, int me, Identity identity) {
        this.cluster = cluster;
        this.me = me;
        this.identity = identity;
    }

    void hear(int peer, Packet packet) {
        if (packet instanceof RoundMessage round && round.challenge() != null) {
            challenges.put(new Asked(peer, round.nonce()), round.withBody(RogueContext.NO_BODY));
            if (challenges.size() > REMEMBERED) {
                challenges.remove(challenges.keySet().iterator().next());
            }
        }
    }

    Packet signed(int peer, Packet packet) {
        if (packet instanceof RoundMessage round) {
            RoundMessage asking = challenges.get(new Asked(peer, round.nonce()));
            return asking == null ? round : round.endorsing(round.nonce(), sign(asking, round.vectors()));
        }
        RoundMessage offer = packet instanceof OfferReply reply && reply.endorsed()
                ? challenges.get(new Asked(peer, reply.nonce()))
                : null;
        return offer == null || offer.vectors().size() != 1
                ? packet
                : new OfferReply(offer.nonce(), true, sign(offer, offer.vectors()));
    }

    /** Signs any views under the challenge in a message, at time 0. */
    Signatures sign(RoundMessage asking, List<List<Stamp>> views) {
        Challenge challenge = new Challenge(Objects.requireNonNull(asking.challenge()), 0);
        return new Signatures(
                0,
                views.stream()
                        .map(view -> identity.sign(challenge.statement(cluster, me, view)))
                        .toList());
    }
}
