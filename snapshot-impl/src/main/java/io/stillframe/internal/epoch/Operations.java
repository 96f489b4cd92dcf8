package io.stillframe.internal.epoch;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.prover.Prover;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The clients' operations, from their arrival to their answer or their deadline. */
final class Operations {
    private record WaitingScan(long nonce, long arrivedAt, CompletableFuture<View> answer) {}

    private final int me;
    private final Duration deadline;
    private final String noQuorum;
    private final Certifier certifier;

    /** All writes that are not answered, in order of arrival. */
    private final Set<PendingWrite> writes = new LinkedHashSet<>();

    private final WriteQueue queue;

    /** In order of their timestamps. */
    private final Deque<PendingWrite> decided = new ArrayDeque<>();

    private final Deque<WaitingScan> scans = new ArrayDeque<>();
    private final WriteLoad load;
    private final Prover prover;
    private final WriteProofs proofs;

    private final ReturningClients clients = new ReturningClients();

    Operations(Cluster cluster, int me, Duration deadline, Certifier certifier, Prover prover) {
        this.prover = prover;
        this.proofs = new WriteProofs(me, prover);
        this.me = me;
        this.deadline = deadline;
        this.certifier = certifier;
        this.queue = new WriteQueue(deadline, proofs);
        this.load = new WriteLoad(deadline);
        this.noQuorum = "no quorum of " + cluster.quorum() + " of the " + cluster.n() + " members within "
                + deadline.toMillis() + " ms";
    }

    int waiting() {
        return writes.size() + scans.size() + prover.waiting();
    }

    boolean hasScans() {
        return !scans.isEmpty() || prover.waiting() > 0;
    }

    /** Whether an operation came too late for the epoch that is running. */
    boolean needLaterEpoch() {
        return !queue.isEmpty() || (!scans.isEmpty() && scans.getLast().nonce() == certifier.nextNonce());
    }

    boolean hasQueuedWrites() {
        return queue.hasCandidates();
    }

    /** Whether more operations are about to come. */
    boolean gathering(long now) {
        return clients.expected(now);
    }

    /** Whether an operation is waiting only for an epoch, given the highest timestamp that a Collect can carry. */
    boolean needEpoch(long showable) {
        return hasScans() || (!decided.isEmpty() && decided.element().timestamp <= showable);
    }

    /** How long the oldest operation has waited. */
    long longestWait(long now) {
        long oldest = Math.min(
                prover.oldest(), scans.isEmpty() ? now : scans.element().arrivedAt());
        return now - Math.min(oldest, writes.isEmpty() ? now : writes.iterator().next().arrivedAt);
    }

    void scan(CompletableFuture<View> answer, long now) {
        checkCount();
        probe(answer, now);
    }

    /** A scan that is never shed. The caller must bound these. */
    void probe(CompletableFuture<View> answer, long now) {
        clients.arrived(now);
        scans.add(new WaitingScan(certifier.nextNonce(), now, answer));
    }

    void prove(byte[] request, CompletableFuture<SignedView> answer, long now) {
        checkCount();
        prover.request(request, now, answer);
    }

    void write(PendingWrite write, long now) {
        checkRoom(write.work, now);
        clients.arrived(now);
        writes.add(write);
        queue.add(write);
        load.begin(write.work, now);
    }

    /** Throws {@link StillframeException} if a write should be shed. */
    void checkRoom(long work, long now) {
        checkCount();
        load.check(work, now);
    }

    private void checkCount() {
        if (waiting() >= Bounds.WAITING_OPERATIONS) {
            throw new StillframeException(Reason.OVERLOADED, waiting() + " operations are already waiting");
        }
    }

    /** Applies as many queued writes as make one batch, and signs them with one stamp. */
    void seal(LocalWriter writer, long now) {
        queue.takeBatch(
                writer,
                new WriteQueue.Outcomes() {
                    @Override
                    public void decide(PendingWrite write, List<Change> changes) {
                        apply(write, changes, writer);
                    }

                    @Override
                    public void shed(PendingWrite write, String cause) {
                        writes.remove(write);
                        load.shed(write.work);
                        write.answer.completeExceptionally(new StillframeException(Reason.OVERLOADED, cause));
                    }
                },
                now);
        writer.sign();
    }

    /** A refusal reveals state that may not be durable yet, so it waits for a certified view too. */
    private void apply(PendingWrite write, List<Change> changes, LocalWriter writer) {
        try {
            writer.apply(changes);
        } catch (StillframeException e) {
            write.refusal = e;
        }
        write.stage = PendingWrite.Stage.DECIDED;
        write.entries = changes.size();
        write.timestamp = writer.timestamp();
        write.nonce = certifier.nextNonce();
        if (write.proofRequest != null && write.refusal == null) {
            write.proof = proofs.add(write, write.proofRequest);
        }
        decided.add(write);
    }

    /** Asks for the proofs that writes wait for, given the highest timestamp that a Collect can carry. */
    void requestProofs(long showable, long now) {
        proofs.request(showable, now);
    }

    /** Answers the operations that the certified view is fresh enough for. */
    void answer(long now) {
        int waiting = scans.size() + decided.size();
        long lastArrival = Bounds.LONG_AGO;
        View view = certifier.view();
        while (!scans.isEmpty() && certifier.freshFor(scans.element().nonce())) {
            WaitingScan next = scans.remove();
            lastArrival = next.arrivedAt();
            next.answer().complete(view);
        }
        while (!decided.isEmpty()
                && certifier.freshFor(decided.element().nonce)
                && decided.element().timestamp <= view.stamp(me).timestamp()) {
            PendingWrite next = decided.remove();
            lastArrival = Math.max(lastArrival, next.arrivedAt);
            load.answered(next.work, now);
            acknowledge(next, view);
        }
        int answered = waiting - scans.size() - decided.size();
        if (answered > 0) {
            clients.answered(answered, now - lastArrival, now);
        }
    }

    private void acknowledge(PendingWrite write, View view) {
        write.stage = PendingWrite.Stage.CERTIFIED;
        if (write.proof != null) {
            var unused = write.proof.whenComplete((signed, failure) -> {
                writes.remove(write);
                if (signed != null) {
                    write.answer.complete(new Written(write.timestamp, signed.view(), write.entries, signed));
                } else {
                    write.answer.completeExceptionally(new StillframeException(
                            Reason.UNAVAILABLE,
                            Outcome.UNKNOWN,
                            "the write has version " + write.timestamp + ", but got no proof: "
                                    + failure.getMessage()));
                }
            });
            return;
        }
        writes.remove(write);
        if (write.refusal == null) {
            write.answer.complete(new Written(write.timestamp, view, write.entries, null));
        } else {
            write.answer.completeExceptionally(write.refusal);
        }
    }

    /** Fails the operations whose deadline has passed. */
    void expire(Supplier<List<String>> causes, long now) {
        if (longestWait(now) >= deadline.toNanos()) {
            String cause = noQuorum(causes.get());
            failScans(cause, now - deadline.toNanos());
            failWrites(Reason.UNAVAILABLE, cause, now - deadline.toNanos());
        }
    }

    private String noQuorum(List<String> causes) {
        return causes.isEmpty() ? noQuorum : noQuorum + ": " + String.join("; ", causes);
    }

    /** Fails the scans that arrived by the given time. */
    void failScans(String cause, long arrivedBy) {
        prover.fail(cause, arrivedBy);
        while (!scans.isEmpty() && scans.element().arrivedAt() <= arrivedBy) {
            scans.remove().answer().completeExceptionally(new StillframeException(Reason.UNAVAILABLE, cause));
        }
    }

    /** Fails the writes that arrived by the given time. One that is already in a signed state may yet take effect. */
    void failWrites(Reason reason, String cause, long arrivedBy) {
        while (!writes.isEmpty() && writes.iterator().next().arrivedAt <= arrivedBy) {
            PendingWrite write = writes.iterator().next();
            writes.remove(write);
            if (write.proof != null) {
                // This answers a write that is certified.
                write.proof.completeExceptionally(new StillframeException(reason, cause));
            }
            if (write.stage == PendingWrite.Stage.QUEUED) {
                queue.remove(write);
            } else if (write.stage == PendingWrite.Stage.DECIDED) {
                decided.remove(write);
            } else {
                continue;
            }
            load.failed(write.work);
            boolean applied = write.stage == PendingWrite.Stage.DECIDED && write.refusal == null;
            write.answer.completeExceptionally(
                    new StillframeException(reason, applied ? Outcome.UNKNOWN : Outcome.NOT_APPLIED, cause));
        }
    }
}
