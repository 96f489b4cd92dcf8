package io.stillframe.internal.node;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.Transport;
import io.stillframe.internal.epoch.Effects;
import io.stillframe.internal.epoch.Member;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.StateSlice;
import io.stillframe.internal.storage.Store;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Drives a {@link Member} on a loop, with its saves on a thread of their own. */
final class LoopNode implements Node {
    private static final System.Logger LOG = System.getLogger(Node.class.getName());
    private static final String STOPPING = "this member is stopping";

    private final Cluster cluster;
    private final int me;

    private final Transport transport;
    private final Loop loop;
    private final Member member;
    private final DiskThread disk;
    private final long origin = System.nanoTime();
    private final Watchers watchers;
    private final Settings settings;
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();

    /** Set at once, to refuse new operations. */
    private volatile boolean closing;
    /** Set in turn, after the operations that were already on their way to the loop. */
    private boolean draining;

    private volatile boolean halted;
    /** Whether the member is running, so that an answer's callback does not enter it again. */
    private boolean entered;

    private boolean advanceDue;
    private long timerAt = Long.MAX_VALUE;
    private CompletableFuture<Void> probe = CompletableFuture.completedFuture(null);

    private @Nullable RuntimeException failure;

    LoopNode(
            Cluster cluster,
            int me,
            Identity identity,
            Settings settings,
            Store store,
            Transport transport,
            Loop loop) {
        this.cluster = cluster;
        this.me = me;

        this.transport = transport;
        this.loop = loop;
        this.settings = settings;
        this.watchers = new Watchers(this, loop);
        this.member = new Member(
                cluster,
                me,
                identity,
                settings,
                Budgets.DEFAULT,
                store.last(),
                new SecureRandom().nextLong(),
                new MemberEffects());
        this.disk = new DiskThread(store, me);
        member.remember(store.equivocations());
    }

    void start() {
        loop.execute(this::maintainStore);
        transport.listenToLinks((frame, link) -> input(() -> member.receive(frame, link, now()), null));
        loop.execute(this::advance);
    }

    @Override
    public Cluster cluster() {
        return cluster;
    }

    @Override
    public int member() {
        return me;
    }

    @Override
    public CompletableFuture<Written> write(List<Change> changes, @Nullable ProofRequest proof) {
        CompletableFuture<Written> answer = new CompletableFuture<>();
        List<Change> fixed = List.copyOf(changes);
        operation(() -> member.write(fixed, proof, answer, now()), answer);
        return answer;
    }

    @Override
    public CompletableFuture<View> scan() {
        CompletableFuture<View> answer = new CompletableFuture<>();
        operation(() -> member.scan(answer, now()), answer);
        return answer;
    }

    @Override
    public CompletableFuture<Written> deletePrefix(String prefix, @Nullable ProofRequest proof) {
        CompletableFuture<Written> answer = new CompletableFuture<>();
        operation(() -> member.deletePrefix(prefix, proof, answer, now()), answer);
        return answer;
    }

    @Override
    public synchronized CompletableFuture<Void> probe() {
        if (probe.isDone()) {
            CompletableFuture<View> answer = new CompletableFuture<>();
            // Only the outcome is kept, as a view would keep old values alive.
            probe = answer.thenAccept(view -> {});
            operation(() -> member.probe(answer, now()), answer);
        }
        return probe.copy();
    }

    @Override
    public CompletableFuture<SignedView> prove(ProofRequest request) {
        CompletableFuture<SignedView> answer = new CompletableFuture<>();
        byte[] digest = request.digest();
        operation(() -> member.prove(digest, answer, now()), answer);
        return answer;
    }

    @Override
    public Watchers watchers() {
        return watchers;
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public void checkRoom(long bytes) {
        member.checkRoom(bytes, now());
    }

    @Override
    public CompletableFuture<Status> status() {
        CompletableFuture<Status> answer = new CompletableFuture<>();
        input(() -> answer.complete(member.status(now())), answer);
        return answer;
    }

    @Override
    public CompletableFuture<Void> close() {
        closing = true;
        input(() -> draining = true, null);
        return stopped.handle((done, cause) -> null);
    }

    @Override
    public CompletableFuture<Void> stopped() {
        return stopped;
    }

    private void operation(Runnable begin, CompletableFuture<?> answer) {
        if (closing) {
            answer.completeExceptionally(new StillframeException(Reason.UNAVAILABLE, STOPPING));
        } else {
            input(begin, answer);
        }
    }

    /** Hands the member an input, and advances it after all that the loop has ready, so that operations share epochs. */
    private void input(Runnable task, @Nullable CompletableFuture<?> answer) {
        if (halted) {
            if (answer != null) {
                answer.completeExceptionally(new StillframeException(Reason.UNAVAILABLE, STOPPING));
            }
        } else if (!loop.inside() || entered) {
            loop.execute(() -> input(task, answer));
        } else {
            enter(task);
            if (!advanceDue) {
                advanceDue = true;
                loop.execute(this::advance);
            }
        }
    }

    private void advance() {
        advanceDue = false;
        if (halted) {
            return;
        }
        long now = now();
        member.setWatched(watchers.any());
        enter(() -> member.advance(now));
        long timeout = member.timeout(now);
        if (draining && member.waiting() == 0) {
            halt();
        } else if (now + timeout < timerAt) {
            long at = now + timeout;
            timerAt = at;
            loop.schedule(timeout, () -> {
                if (timerAt == at) {
                    timerAt = Long.MAX_VALUE;
                    input(() -> {}, null);
                }
            });
        }
    }

    /** Runs the member. After a bug or an exhausted heap its state cannot be trusted, so it stops. */
    private void enter(Runnable task) {
        entered = true;
        try {
            long began = now();
            task.run();
            long ended = now();
            member.took(ended - began, ended);
        } catch (RuntimeException | Error e) {
            LOG.log(System.Logger.Level.ERROR, "member " + me + " failed", e);
            failure = new IllegalStateException("member " + me + " failed: " + e, e);
        } finally {
            entered = false;
        }
        if (failure != null) {
            halt();
        }
    }

    private void halt() {
        if (halted) {
            return;
        }
        closing = true;
        halted = true;
        member.abandon(STOPPING);
        RuntimeException cause = failure;
        disk.close(() -> {
            if (cause == null) {
                stopped.complete(null);
            } else {
                stopped.completeExceptionally(cause);
            }
        });
    }

    private long now() {
        return System.nanoTime() - origin;
    }

    private void saved(@Nullable String error) {
        if (error == null) {
            member.synced(now());
        } else {
            member.syncFailed(error);
        }
    }

    private void maintainStore() {
        if (!halted) {
            disk.maintain(warning -> {
                input(() -> member.setDiskWarning(warning), null);
                loop.schedule(Bounds.DISK_CHECK, this::maintainStore);
            });
        }
    }

    private final class MemberEffects implements Effects {
        @Override
        public void send(int peer, byte[] frame) {
            if (failure == null) {
                transport.send(peer, frame);
            }
        }

        @Override
        public void save(Checkpoint checkpoint) {
            disk.save(checkpoint, error -> input(() -> saved(error), null));
        }

        @Override
        public void copy(StateSlice slice) {
            disk.copy(slice, written -> input(() -> member.copied(written, now()), null));
        }

        @Override
        public void discard(Stamp stamp) {
            disk.discard(stamp);
        }

        @Override
        public void pause(int peer, long nanos) {
            transport.pause(peer, Duration.ofNanos(nanos));
        }

        @Override
        public void warn(String line) {
            LOG.log(System.Logger.Level.WARNING, line);
        }

        @Override
        public void inform(String line) {
            LOG.log(System.Logger.Level.INFO, line);
        }

        @Override
        public void keep(Equivocation proof) {
            disk.keep(proof);
        }

        @Override
        public long timeOfDay() {
            return System.currentTimeMillis();
        }

        @Override
        public void certified(View view) {
            watchers.publish(view);
        }

        @Override
        public void stop(String cause) {
            failure = new IllegalStateException(cause);
        }
    }
}
