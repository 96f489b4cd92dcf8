package io.stillframe.oneshot;

import io.stillframe.Transport;
import io.stillframe.agreement.Decision;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;

/**
 * One member on a network, which can take part in many one-shot agreements, also at the same time. It runs them on one
 * thread of its own, and is safe to share between threads.
 *
 * @param <T> the type of the lattice's values
 */
public final class Participant<T> implements AutoCloseable {
    private static final int FRAME_FORMAT = 1;

    private static final int MAX_RUNNING = 1024;
    private static final int MAX_NAME_CHARS = 200;
    private static final int MAX_ID_BYTES = 1024;
    private static final Duration SHORTEST_ROUND = Duration.ofMillis(1);
    private static final Duration LONGEST_WAIT = Duration.ofDays(1);

    private final SharedParameters<T> parameters;
    private final Identity identity;
    private final Transport transport;
    private final int me;
    private final Frames outbound;
    private final Frames inbound;
    private final RoundClock clock;
    private final Map<String, Instance> running = new ConcurrentHashMap<>();
    private boolean closed;

    Participant(
            SharedParameters<T> parameters,
            Identity identity,
            Transport transport,
            IntFunction<RoundClock> clockForMember) {
        this.parameters = parameters;
        this.identity = identity;
        this.transport = transport;
        this.me = parameters.keys().indexOf(identity.publicKeys());
        if (me < 0) {
            throw new IllegalArgumentException("this member's key is not among the public keys");
        }
        this.outbound = new Frames(FRAME_FORMAT, parameters.context(), parameters.keys(), me, identity);
        this.inbound = new Frames(FRAME_FORMAT, parameters.context(), parameters.keys(), me, identity);
        this.clock = clockForMember.apply(me);
    }

    /**
     * Proposes a value in one agreement. Every member must call this before the start, with <em>exactly</em> the same
     * name, start and round: together they identify the agreement, so nothing from one can be replayed in another.
     *
     * <p><b>This needs a timely network.</b> A round must be longer than the difference between any two members'
     * clocks, plus a message's delay, plus the work and the pauses of a member. Look at {@link Decision#timely()}.
     *
     * @param name distinguishes agreements that start together; at most 200 characters
     * @param proposal at most 4 MiB / n when encoded, or 4 MiB / n&sup2; for {@code SQRT_F}
     * @param start when round 1 begins, within a day from now
     * @param round the length of each round, from a millisecond to a day
     * @return the decision, after the last round; it fails if the lattice or the codec throws, or this is closed first
     * @throws IllegalArgumentException if an argument is outside those limits, or round 1 is already over
     * @throws IllegalStateException if this is closed, or already runs that agreement or 1,024 others
     */
    public synchronized CompletableFuture<Decision<T>> propose(String name, T proposal, Instant start, Duration round) {
        Duration wait = Duration.between(clock.now(), start);
        if (name.length() > MAX_NAME_CHARS
                || !StandardCharsets.UTF_8.newEncoder().canEncode(name)) {
            throw new IllegalArgumentException("a name is text of at most " + MAX_NAME_CHARS + " characters");
        } else if (round.compareTo(SHORTEST_ROUND) < 0 || round.compareTo(LONGEST_WAIT) > 0) {
            throw new IllegalArgumentException("a round lasts from a millisecond to a day, not " + round);
        } else if (wait.compareTo(LONGEST_WAIT) > 0) {
            throw new IllegalArgumentException("the start, " + start + ", is more than a day away");
        } else if (wait.plus(round).isNegative()) {
            throw new IllegalArgumentException("round 1 began at " + start + " and is already over");
        }
        long startNanos = clock.nanos() + wait.toNanos();
        String id = start + " " + round + " " + name;
        if (closed) {
            throw new IllegalStateException("this participant is closed");
        } else if (running.containsKey(id)) {
            throw new IllegalStateException("this member has already proposed in that agreement");
        } else if (running.size() >= MAX_RUNNING) {
            throw new IllegalStateException(MAX_RUNNING + " agreements are already running");
        }
        Instance instance =
                new Instance(id, new AgreementRun<>(parameters, id, me, identity, proposal), round.toNanos());
        running.put(id, instance);
        instance.at(startNanos, () -> instance.beginRound(startNanos));
        // The caller's callbacks must not run on the thread that times the rounds.
        return instance.result.whenCompleteAsync((decision, failure) -> {});
    }

    /** Stops this member. Agreements that have not ended fail with a {@link CancellationException} as their cause. */
    @Override
    public synchronized void close() {
        closed = true;
        clock.stop();
        running.values()
                .forEach(each ->
                        each.result.completeExceptionally(new CancellationException("the participant was closed")));
        running.clear();
    }

    void receive(byte[] frame) {
        Frames.Opened opened;
        synchronized (inbound) {
            opened = inbound.open(frame);
        }
        if (opened == null) {
            return;
        }
        try {
            Instance instance = running.get(new String(opened.message().sized(MAX_ID_BYTES), StandardCharsets.UTF_8));
            if (instance != null) {
                instance.run.hear(opened.sender(), opened.message());
            }
        } catch (MalformedException ignored) {
            // Its sender counts as late in this round.
        }
    }

    /** Drives one run by the clock. */
    private final class Instance {
        private final String id;
        private final AgreementRun<T> run;
        private final long roundNanos;
        private final CompletableFuture<Decision<T>> result = new CompletableFuture<>();

        Instance(String id, AgreementRun<T> run, long roundNanos) {
            this.id = id;
            this.run = run;
            this.roundNanos = roundNanos;
        }

        void beginRound(long startNanos) {
            byte[] message = run.outgoingMessage();
            byte[] addressed = new Writer()
                    .sized(id.getBytes(StandardCharsets.UTF_8))
                    .raw(message)
                    .toBytes();
            for (int peer = 0; peer < parameters.n(); peer++) {
                if (peer != me) {
                    transport.send(peer, outbound.seal(peer, addressed));
                }
            }
            long endNanos = startNanos + roundNanos;
            // If the round is over already, this member counts itself as late, as the others will.
            if (clock.nanos() - endNanos < 0) {
                run.hear(me, new Reader(message));
            }
            at(endNanos, () -> run.closeRound().ifPresentOrElse(this::finish, () -> beginRound(endNanos)));
        }

        private void finish(Decision<T> decision) {
            running.remove(id);
            result.complete(decision);
        }

        void at(long nanos, Runnable step) {
            Runnable guarded = () -> {
                try {
                    step.run();
                } catch (RuntimeException | Error failure) {
                    running.remove(id);
                    result.completeExceptionally(failure);
                }
            };
            clock.runAt(nanos, guarded);
        }
    }
}
