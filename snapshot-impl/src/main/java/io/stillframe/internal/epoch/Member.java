package io.stillframe.internal.epoch;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.Transport;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.Prover;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.rounds.EpochChooser;
import io.stillframe.internal.rounds.Positions;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.safety.EndorsementGate;
import io.stillframe.internal.safety.Endorser;
import io.stillframe.internal.safety.StampVerifier;
import io.stillframe.internal.safety.SyncTracker;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.staging.StateCopier;
import io.stillframe.internal.staging.Sweep;
import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.state.Work;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.transfer.FetchResponder;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.wire.MalformedException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One member of a snapshot cluster, as a pure state machine: it has no thread, clock, socket or disk. The server and the
 * simulation drive this same class.
 *
 * <p>The host hands it frames, operations and the outcome of saves, from one thread. After any number of those, and at
 * the latest after {@link #timeout}, it calls {@link #advance}. Times are nanoseconds that never decrease and are not
 * negative. Answers complete inside these calls, and what they run must not call back into the member.
 */
public final class Member {
    private final Cluster cluster;
    private final int me;
    private final Effects effects;
    private final Links links;
    private final SyncTracker disk;
    private final DelayBound delayBound;
    private final Shares shares;
    private final PeerChecks checks;
    private final StateCopier copier;
    private final Staging staging;
    private final FetchResponder responder;
    private final Certifier certifier;
    private final Prover prover;
    private final MessageValidator validator;
    private final LocalWriter writer;
    private final Recovery recovery;
    private final Operations operations;
    private final Demand demand;
    private final Offers offers;
    private final EpochScheduler scheduler;
    private final StampVerifier verifier;
    private final HealthMonitor health;
    private final HealthLog log;
    private final PacketRouter router;
    private final StatusReporter reporter;

    /**
     * Starts a member from what its disk holds.
     *
     * @param seed 64 random bits, new at each start; nonces begin there
     */
    public Member(
            Cluster cluster,
            int me,
            Identity identity,
            Settings settings,
            Budgets baseBudgets,
            Checkpoint stored,
            long seed,
            Effects effects) {
        this.me = me;
        this.effects = effects;
        this.cluster = cluster;
        Budgets budgets = baseBudgets.tolerating(cluster.f());
        long firstNonce = (seed >>> 2) + 1;

        disk = new SyncTracker(stored, effects::save);
        Endorser endorser = new Endorser(stored.view(), effects::timeOfDay);
        certifier = new Certifier(cluster, firstNonce, effects::certified, effects::stop);
        EndorsementGate gate = new EndorsementGate(cluster, me, identity, disk);
        verifier = new StampVerifier(cluster, stored.view());

        shares = new Shares(cluster.n(), cluster.f(), budgets, settings.delta().toNanos());
        Incompatibilities incompatibilities = new Incompatibilities(cluster, me, identity);
        links = new Links(cluster, me, identity, shares, incompatibilities, effects);
        Positions positions = new Positions(cluster.n(), cluster.f(), me);
        delayBound = new DelayBound(settings.delta(), settings.deadline());
        EpochChooser chooser = new EpochChooser(cluster.n(), cluster.f(), positions, delayBound);
        Probation probation = new Probation(cluster.n(), cluster.f(), positions, delayBound);

        checks = new PeerChecks(
                me, links, verifier, shares, positions, probation, this::checkOwnStamp, effects, cluster.n());

        copier = new StateCopier(budgets, effects::copy, effects::discard);
        staging = new Staging(cluster, me, disk, budgets, shares, delayBound, checks, copier, firstNonce);
        responder = new FetchResponder(me, staging::held, budgets, shares, links::send);
        validator = new MessageValidator(endorser, checks, staging, probation, this::opened, cluster);

        writer = new LocalWriter(cluster, me, identity, disk, staging, budgets);
        recovery = new Recovery(me, writer, certifier, disk, endorser);
        prover = new Prover(cluster, me);
        operations = new Operations(cluster, me, settings.deadline(), certifier, prover);
        demand = new Demand(writer, operations, certifier, disk, staging);

        EpochStats stats = new EpochStats();
        ShortForms shortForms = new ShortForms(cluster.n(), links, probation, delayBound, this::receiveExpanded);
        Outbox outbox = new Outbox(
                cluster, me, links, gate, endorser, certifier, prover, staging, shares, shortForms, demand::busyIn);
        offers = new Offers(
                me, links, endorser, gate, certifier, prover, effects::timeOfDay, disk, validator, staging, delayBound);
        RoundDriver rounds = new RoundDriver(
                cluster, me, links, outbox, shortForms, validator, checks, positions, probation, delayBound, stats);
        scheduler = new EpochScheduler(
                cluster,
                me,
                settings.fullRounds(),
                demand,
                offers,
                rounds,
                writer,
                endorser,
                certifier,
                validator,
                checks,
                shares,
                links,
                positions,
                chooser,
                probation,
                delayBound,
                stats,
                stored.epoch() + 1);
        health = new HealthMonitor(cluster, me, links, incompatibilities, checks, positions, probation, disk, staging);
        log = new HealthLog(cluster, health, effects);
        router = new PacketRouter(
                links,
                positions,
                chooser,
                probation,
                shares,
                health,
                staging,
                responder,
                validator,
                endorser,
                certifier,
                prover,
                demand,
                offers,
                rounds,
                shortForms,
                scheduler);
        reporter = new StatusReporter(
                cluster,
                me,
                stats,
                offers,
                operations,
                links,
                shares,
                staging,
                checks,
                verifier,
                endorser,
                certifier,
                disk,
                positions,
                probation,
                health,
                incompatibilities,
                delayBound);
    }

    /** Takes the proofs of lies that earlier runs have kept. */
    public void remember(List<Equivocation> proofs) {
        proofs.forEach(verifier::remember);
    }

    /** Begins a scan that no load of clients can shed. The host runs one at a time. */
    public void probe(CompletableFuture<View> answer, long now) {
        operations.probe(answer, now);
    }

    /** Begins a scan. */
    public void scan(CompletableFuture<View> answer, long now) {
        begin(answer, () -> operations.scan(answer, now));
    }

    /** Begins a scan with a proof, given the digest of its request. */
    public void prove(byte[] request, CompletableFuture<SignedView> answer, long now) {
        begin(answer, () -> operations.prove(request, answer, now));
    }

    /** Begins an atomic write to this member's segments. */
    public void write(List<Change> changes, @Nullable ProofRequest proof, CompletableFuture<Written> answer, long now) {
        begin(
                answer,
                () -> operations.write(
                        new PendingWrite(changes, null, cluster.limits().check(changes), proof, now, answer), now));
    }

    /** Begins an atomic write that empties this member's segments under a prefix. */
    public void deletePrefix(String prefix, @Nullable ProofRequest proof, CompletableFuture<Written> answer, long now) {
        begin(
                answer,
                () -> operations.write(new PendingWrite(List.of(), Names.check(prefix), 0, proof, now, answer), now));
    }

    private static void begin(CompletableFuture<?> answer, Runnable operation) {
        try {
            operation.run();
        } catch (StillframeException refused) {
            answer.completeExceptionally(refused);
        }
    }

    /** Throws {@link StillframeException} if a write of this size would be shed now, so that it need not be read. */
    public void checkRoom(long bytes, long now) {
        operations.checkRoom(WriteLoad.work(bytes, 1), now);
    }

    /**
     * Takes any bytes at all from the network.
     *
     * @param link the member whose connection they came on, or {@link Transport#UNKNOWN_LINK}
     */
    public void receive(byte[] frame, int link, long now) {
        Frames.Opened opened = links.open(frame, link, now);
        if (opened != null && !checks.muted(opened.sender(), now)) {
            try {
                router.receive(opened.sender(), Packet.read(opened.message(), cluster.n()), now);
            } catch (MalformedException lie) {
                checks.markFaulty(opened.sender(), String.valueOf(lie.getMessage()), now);
            }
        }
        links.limit(opened == null ? link : opened.sender(), now);
    }

    private void receiveExpanded(int peer, RoundMessage proposal, long now) {
        try {
            if (!checks.muted(peer, now)) {
                router.receive(peer, proposal, now);
            }
        } catch (MalformedException lie) {
            checks.markFaulty(peer, String.valueOf(lie.getMessage()), now);
        }
    }

    private void opened(int peer, ReceivedMessage message, RoundPayload payload, long now) {
        router.opened(peer, message, payload, now);
    }

    private void checkOwnStamp(Stamp verified) {
        if (!disk.recovering() && writer.signed().isBelow(verified)) {
            effects.stop("the cluster knows a later stamp of member " + me + " than its data directory does, which is"
                    + " an old copy or not the only one: move it away and start with --recover");
        }
    }

    /** Says that the disk has the checkpoint that {@link Effects#save} was last given. */
    public void synced(long now) {
        disk.synced(now);
    }

    /** Says that the save failed. The member tries again by itself. */
    public void syncFailed(String cause) {
        disk.failed(cause);
    }

    /** Says why the next saves are about to fail, or with null that they are not. */
    public void setDiskWarning(@Nullable String cause) {
        health.setDiskWarning(cause);
    }

    /** Says that the slice that {@link Effects#copy} was last given is on disk, or could not be written. */
    public void copied(boolean written, long now) {
        copier.finished(written, now);
    }

    /** Says how long the call that has just ended took. Only the {@link Shares} depend on that. */
    public void took(long nanos, long now) {
        shares.timeStep(nanos, now);
    }

    /** Does all that has become possible or due. */
    public void advance(long now) {
        if (demand.busy()) {
            shares.markBusy(me, now);
        } else if (operations.waiting() > 0) {
            shares.markWritingInBulk(me, now);
        }
        long withoutQuorum = scheduler.timeWithoutQuorum(now);
        shares.setStalled(scheduler.stalled(now));
        writer.submit(now);
        validator.resolve(scheduler.position().epoch(), certifier.view(), withoutQuorum >= delayBound.delta(), now);
        // Bounded, since epochs that peers have already left can follow each other without a wait.
        int steps = 2 * RoundMessage.second(cluster) + 4;
        do {
            if (disk.recovering()) {
                recovery.advance();
            }
            operations.answer(now);
            offers.settle(now);
            sealWrites(now);
            operations.requestProofs(writer.showable().timestamp(), now);
        } while (scheduler.step(now) && --steps > 0);
        operations.answer(now);
        offers.reply();
        disk.flush(scheduler.position().epoch(), now);
        operations.expire(() -> health.causes(now), now);
        staging.send(this::sweep, now);
        responder.serve(now);
        if (health.ping(scheduler.position(), now)) {
            log.review(now);
        }
    }

    private void sweep(Sweep sweep) {
        validator.discardBelow(sweep.below());
        offers.discardBelow(sweep.below());
        responder.unpinBelow(sweep.below(), sweep.replaced());
    }

    /** Signs the queued writes once nothing else is under way. */
    private void sealWrites(long now) {
        if (disk.error() != null) {
            operations.failWrites(Reason.NO_SPACE, "the disk refuses writes: " + disk.error(), Long.MAX_VALUE);
        } else if (operations.hasQueuedWrites()
                // Only a certified view shows that the data directory is current, and so safe to sign on from.
                && certifier.started()
                && !disk.recovering()
                && writer.ready(certifier.view())
                && scheduler.idle()
                && !offers.pending()
                && !operations.gathering(now)) {
            operations.seal(writer, now);
        }
    }

    /** How long the host may wait before the next {@link #advance}, if nothing arrives. */
    public long timeout(long now) {
        if (operations.gathering(now) && (waiting() > 0 || scheduler.delaying())) {
            return Bounds.GATHER_PAUSE;
        }
        boolean busy = !scheduler.idle() || demand.hasWork() || waiting() > 0 || staging.busy() || responder.busy();
        return busy ? Math.min(delayBound.configured() / 4, Bounds.PING) : Bounds.PING;
    }

    /** Says whether anyone wants each new view from {@link Effects#certified} promptly. */
    public void setWatched(boolean watched) {
        demand.setWatched(watched);
    }

    /** How many operations are not yet answered. */
    public int waiting() {
        return operations.waiting();
    }

    /** Fails all waiting operations, as the host is stopping. */
    public void abandon(String cause) {
        operations.failScans(cause, Long.MAX_VALUE);
        operations.failWrites(Reason.UNAVAILABLE, cause, Long.MAX_VALUE);
    }

    /** How many signatures this member has checked, good or bad. A simulation charges time for them. */
    public long signaturesChecked() {
        return checks.signaturesChecked() + prover.signaturesChecked();
    }

    /** All the {@link Work} on states that peers have caused here. A simulation charges time for it. */
    public long stateWork() {
        return shares.stateWork();
    }

    public Status status(long now) {
        return reporter.report(scheduler.position().epoch(), now);
    }
}
