package io.stillframe.internal.epoch;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.Prover;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The clients' operations, from their arrival to their answer or their deadline. */
final class Operations {
    /** A write, whose changes may depend on the state that it is applied to. */
    private record Queued(
            Function<MemberState, List<Change>> changes,
            long work,
            @Nullable ProofRequest proof,
            long arrivedAt,
            CompletableFuture<Written> answer) {}

    /** A write that was applied or refused at a timestamp, and may be answered once a fresh view reaches that. */
    private record Decided(
            Queued write,
            int entries,
            long timestamp,
            long nonce,
            @Nullable StillframeException refusal,
            @Nullable CompletableFuture<SignedView> proof) {}

    private record WaitingScan(long nonce, long arrivedAt, CompletableFuture<View> answer) {}

    private final int me;
    private final Duration deadline;
    private final String noQuorum;
    private final Certifier certifier;
    private final Deque<Queued> queued = new ArrayDeque<>();
    private final Deque<Decided> decided = new ArrayDeque<>();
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
        this.load = new WriteLoad(deadline);
        this.noQuorum = "no quorum of " + cluster.quorum() + " of the " + cluster.n() + " members within "
                + deadline.toMillis() + " ms";
    }

    int waiting() {
        return queued.size() + decided.size() + scans.size() + prover.waiting();
    }

    boolean hasScans() {
        return !scans.isEmpty() || prover.waiting() > 0;
    }

    /** Whether an operation came too late for the epoch that is running. */
    boolean needLaterEpoch() {
        return !queued.isEmpty() || (!scans.isEmpty() && scans.getLast().nonce() == certifier.nextNonce());
    }

    boolean hasQueuedWrites() {
        return !queued.isEmpty();
    }

    /** Whether more operations are about to come. */
    boolean gathering(long now) {
        return clients.expected(now);
    }

    /** Whether an operation is waiting only for an epoch, given the highest timestamp that a Collect can carry. */
    boolean needEpoch(long showable) {
        return hasScans() || (!decided.isEmpty() && decided.element().timestamp() <= showable);
    }

    /** How long the oldest operation has waited. */
    long longestWait(long now) {
        long oldest = Math.min(
                prover.oldest(), scans.isEmpty() ? now : scans.element().arrivedAt());
        oldest = Math.min(oldest, queued.isEmpty() ? now : queued.element().arrivedAt());
        return now
                - Math.min(
                        oldest,
                        decided.isEmpty() ? now : decided.element().write().arrivedAt());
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

    void write(
            Function<MemberState, List<Change>> changes,
            long work,
            @Nullable ProofRequest proof,
            CompletableFuture<Written> answer,
            long now) {
        checkRoom(work, now);
        clients.arrived(now);
        queued.add(new Queued(changes, work, proof, now, answer));
        load.begin(work, now);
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
    void seal(LocalWriter writer) {
        long bytes = 0;
        int entries = 0;
        // A write that waits for another's proof holds back only the later writes to its own names.
        Set<String> heldBack = new HashSet<>();
        for (Iterator<Queued> waiting = queued.iterator(); waiting.hasNext(); ) {
            Queued write = waiting.next();
            List<Change> changes = List.of();
            StillframeException refusal = null;
            try {
                changes = write.changes().apply(writer.draft());
                bytes += Limits.size(changes);
                entries += changes.size();
                // Writes that are held back count too, which bounds the work of one call.
                if (bytes > Limits.BATCH_BYTES || entries > Limits.BATCH_ENTRIES) {
                    break;
                }
                if (proofs.wouldOverwrite(changes)
                        || (!heldBack.isEmpty()
                                && changes.stream().anyMatch(change -> heldBack.contains(change.name())))) {
                    changes.forEach(change -> heldBack.add(change.name()));
                    continue;
                }
                writer.apply(changes);
            } catch (StillframeException e) {
                // A refusal reveals state that may not be durable yet, so it waits for a certified view too.
                refusal = e;
            }
            waiting.remove();
            CompletableFuture<SignedView> proof =
                    write.proof() == null || refusal != null ? null : proofs.add(write.proof(), writer.timestamp());
            decided.add(new Decided(write, changes.size(), writer.timestamp(), certifier.nextNonce(), refusal, proof));
        }
        writer.sign();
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
                && certifier.freshFor(decided.element().nonce())
                && decided.element().timestamp() <= view.stamp(me).timestamp()) {
            Decided next = decided.remove();
            lastArrival = Math.max(lastArrival, next.write().arrivedAt());
            load.answered(next.write().work(), now);
            if (next.refusal() == null) {
                acknowledge(next, view);
            } else {
                next.write().answer().completeExceptionally(next.refusal());
            }
        }
        int answered = waiting - scans.size() - decided.size();
        if (answered > 0) {
            clients.answered(answered, now - lastArrival, now);
        }
    }

    private static void acknowledge(Decided write, View view) {
        CompletableFuture<Written> answer = write.write().answer();
        if (write.proof() == null) {
            answer.complete(new Written(write.timestamp(), view, write.entries(), null));
            return;
        }
        var unused = write.proof().whenComplete((signed, failure) -> {
            if (signed != null) {
                answer.complete(new Written(write.timestamp(), signed.view(), write.entries(), signed));
            } else {
                answer.completeExceptionally(new StillframeException(
                        Reason.UNAVAILABLE,
                        Outcome.UNKNOWN,
                        "the write has version " + write.timestamp() + ", but got no proof: " + failure.getMessage()));
            }
        });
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
        while (!decided.isEmpty() && decided.element().write().arrivedAt() <= arrivedBy) {
            Decided next = decided.remove();
            load.failed(next.write().work());
            if (next.proof() != null) {
                next.proof().cancel(false);
            }
            Outcome outcome = next.refusal() == null ? Outcome.UNKNOWN : Outcome.NOT_APPLIED;
            next.write().answer().completeExceptionally(new StillframeException(reason, outcome, cause));
        }
        while (!queued.isEmpty() && queued.element().arrivedAt() <= arrivedBy) {
            Queued write = queued.remove();
            load.failed(write.work());
            write.answer().completeExceptionally(new StillframeException(reason, cause));
        }
    }
}
