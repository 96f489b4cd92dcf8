package io.stillframe.demo.campaign;

import io.stillframe.Stillframe;
import io.stillframe.StillframeException;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.internal.history.History;
import io.stillframe.server.internal.cli.CliText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Concurrent clients at every member of a new cluster, and the history of what they were told. */
public final class CampaignClients implements AutoCloseable {
    static final int CLIENTS_PER_MEMBER = 3;
    private static final Duration AFTER_A_REFUSAL = Duration.ofMillis(50);

    private final History history;
    private final List<Thread> threads = new ArrayList<>();
    private final AtomicLongArray served;
    private final AtomicLong refused = new AtomicLong();
    private final AtomicLong stuck = new AtomicLong();
    private final AtomicReference<@Nullable String> firstStuck = new AtomicReference<>();
    private volatile boolean faultFree;
    private volatile boolean stopping;

    /** Starts the clients. Each rests for the given time after an operation, which bounds the history. */
    public CampaignClients(LocalCluster cluster, long seed, Duration rest) {
        history = new History(cluster.members().size());
        served = new AtomicLongArray(cluster.members().size());
        Random seeds = new Random(seed);
        AtomicLong values = new AtomicLong();
        for (LocalMember member : cluster.members()) {
            if (member.isRogue()) {
                history.byzantine(member.number());
            }
            Stillframe connection = member.endpoint().connect();
            for (int i = 0; i < CLIENTS_PER_MEMBER; i++) {
                Random random = new Random(seeds.nextLong());
                RandomClient client =
                        new RandomClient(member.number(), connection, history, random, values::incrementAndGet);
                threads.add(new Thread(() -> run(client, member, rest), "client-" + member.number() + "-" + i));
            }
        }
        threads.forEach(Thread::start);
    }

    private void run(RandomClient client, LocalMember member, Duration rest) {
        while (!stopping) {
            boolean mustFinish = faultFree;
            try {
                client.operate();
                served.incrementAndGet(member.number());
                LockSupport.parkNanos(rest.toNanos());
            } catch (ExecutionException | TimeoutException | RuntimeException failure) {
                // A rogue gives its own clients no guarantee.
                if (!member.isRogue()) {
                    failed(member, failure, mustFinish);
                }
                LockSupport.parkNanos(rest.plus(AFTER_A_REFUSAL).toNanos());
            } catch (InterruptedException closing) {
                return;
            }
        }
    }

    private void failed(LocalMember member, Exception failure, boolean mustFinish) {
        boolean noQuorum = failure.getCause() instanceof StillframeException refusal
                && refusal.reason() == StillframeException.Reason.UNAVAILABLE;
        if (noQuorum && !mustFinish) {
            refused.incrementAndGet();
        } else {
            stuck.incrementAndGet();
            firstStuck.compareAndSet(null, "member " + member.number() + " failed a client: " + CliText.cause(failure));
        }
    }

    public History history() {
        return history;
    }

    /** How many operations this member has served. */
    public long served(int member) {
        return served.get(member);
    }

    /** How many operations were refused during faults, because their member or its quorum was unavailable. */
    long refused() {
        return refused.get();
    }

    /** How many never ended, failed in the period without faults, or failed for a reason that no fault explains. */
    long stuck() {
        return stuck.get();
    }

    public Optional<String> firstStuck() {
        return Optional.ofNullable(firstStuck.get());
    }

    /** From now on, a correct member must serve every operation that begins. */
    public void expectNoFaults() {
        faultFree = true;
    }

    /** Lets the running operations end, and starts no new ones. */
    public void finish() throws InterruptedException {
        stopping = true;
        for (Thread thread : threads) {
            thread.join();
        }
    }

    @Override
    public void close() {
        stopping = true;
        threads.forEach(Thread::interrupt);
    }
}
