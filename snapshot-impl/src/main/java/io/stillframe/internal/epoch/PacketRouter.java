package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.ProposalDigest;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.prover.Prover;
import io.stillframe.internal.rounds.EpochChooser;
import io.stillframe.internal.rounds.Positions;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.safety.Endorser;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.state.Work;
import io.stillframe.internal.transfer.FetchResponder;

/** Hands what a peer says to the parts of the member that it concerns. */
final class PacketRouter {
    private final Links links;
    private final Positions positions;
    private final EpochChooser chooser;
    private final Probation probation;
    private final Shares shares;
    private final HealthMonitor health;
    private final Staging staging;
    private final FetchResponder responder;
    private final MessageValidator validator;
    private final Endorser endorser;
    private final Certifier certifier;
    private final Prover prover;
    private final Demand demand;
    private final Offers offers;
    private final RoundDriver rounds;
    private final ShortForms shortForms;
    private final EpochScheduler scheduler;

    PacketRouter(
            Links links,
            Positions positions,
            EpochChooser chooser,
            Probation probation,
            Shares shares,
            HealthMonitor health,
            Staging staging,
            FetchResponder responder,
            MessageValidator validator,
            Endorser endorser,
            Certifier certifier,
            Prover prover,
            Demand demand,
            Offers offers,
            RoundDriver rounds,
            ShortForms shortForms,
            EpochScheduler scheduler) {
        this.links = links;
        this.positions = positions;
        this.chooser = chooser;
        this.probation = probation;
        this.shares = shares;
        this.health = health;
        this.staging = staging;
        this.responder = responder;
        this.validator = validator;
        this.endorser = endorser;
        this.certifier = certifier;
        this.prover = prover;
        this.demand = demand;
        this.offers = offers;
        this.rounds = rounds;
        this.shortForms = shortForms;
        this.scheduler = scheduler;
    }

    /** Takes an authenticated packet; throws {@link MalformedException} if no correct member would send it. */
    void receive(int peer, Packet packet, long now) {
        if (packet instanceof RoundMessage round) {
            receiveRound(peer, round, now);
        } else if (packet instanceof ProposalDigest digest) {
            positions.report(peer, digest.position(), now);
            shortForms.receive(peer, digest, now);
        } else if (packet instanceof OfferReply reply) {
            offers.receiveReply(peer, reply, probation.awaits(peer), now);
        } else if (packet instanceof Ping ping) {
            receivePing(peer, ping, now);
        } else if (packet instanceof Announcement announcement) {
            validator.accept(peer, announcement, now);
        } else if (packet instanceof Fetch fetch) {
            responder.accept(peer, fetch, now);
        } else if (packet instanceof Chunk chunk && staging.receiveChunk(peer, chunk, now)) {
            // It was asked for, at a pace that its transfer's own account allows.
            shares.chargeFrames(peer, -Work.ofReading(chunk.subtrees().length), now);
        }
    }

    private void receiveRound(int peer, RoundMessage round, long now) {
        positions.report(peer, round.position(), now);
        if (round.busy()) {
            shares.markBusy(peer, now);
        }
        if (round.position().round() == RoundMessage.COLLECT) {
            endorser.recordNonce(peer, round.nonce(), round.challenge());
        } else if (round.position().round() == RoundMessage.OFFER && round.challenge() != null) {
            // Epochs bound how much is signed in them, but nothing else bounds a peer's offers.
            shares.chargeFrames(peer, Work.SIGNATURE, now);
        }
        validator.accept(peer, round, now);
        scheduler.notifySkippedRound(peer);
    }

    private void receivePing(int peer, Ping ping, long now) {
        positions.report(peer, ping.position(), now);
        if (ping.condition() != null) {
            health.report(peer, ping.condition());
        }
        if (ping.wish() == Ping.Wish.REPEAT) {
            rounds.repeat(peer, ping.position(), now);
            links.send(peer, new Ping(scheduler.position(), Ping.Wish.NOTHING));
        } else if (ping.wish() == Ping.Wish.WAIT) {
            probation.grantWait(peer, now);
        } else if (ping.wish() == Ping.Wish.LEAP) {
            chooser.noteWish(peer, ping.position());
        } else if (scheduler.idle() && ping.position().equals(scheduler.position())) {
            probation.markInStep(peer, now);
        }
    }

    /** Takes a round message whose stamps are checked and whose states are held. */
    void opened(int peer, ReceivedMessage message, RoundPayload payload, long now) {
        if (message.position().round() == RoundMessage.OFFER) {
            offers.receiveOffer(peer, payload.view(), message.nonce(), message.challenge());
        } else if (message.position().round() == RoundMessage.COLLECT) {
            demand.learn(payload.view());
        } else {
            shares.chargeFrames(
                    peer,
                    Work.SIGNATURE * prover.count(peer, payload.views(), message.nonce(), message.signatures()),
                    now);
            payload.views().forEach(view -> certifier.count(peer, view, message.nonce()));
            if (Math.abs(message.position().epoch() - scheduler.position().epoch()) <= 1) {
                probation.markInStep(peer, now);
            }
        }
    }
}
