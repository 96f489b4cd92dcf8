package io.stillframe.internal.simulation;

import io.stillframe.Transport;
import io.stillframe.internal.epoch.Effects;
import io.stillframe.internal.epoch.Member;
import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.StateSlice;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.ObjIntConsumer;

/**
 * One run of a member's process, from its start to its crash. Its one thread works in passes, as the server's does: it
 * reads the sockets, runs the other inputs, and advances the member once for all of them.
 *
 * <p>A correct member's pass takes as long as its work {@linkplain Costs costs}. New inputs wait meanwhile, and its frames
 * and disk writes leave when it ends. A rogue's passes take no time.
 */
final class MemberProcess implements Effects {
    /** The longest that the thread takes to wake up. */
    private static final long WAKE_UP = 200 * Scheduler.MICROSECOND;

    private static final long NEVER = Long.MAX_VALUE;

    final Member member;

    private final SimulatedCluster simulated;
    private final Scheduler scheduler;
    private final Host host;
    private final Transport transport;
    private final ObjIntConsumer<byte[]> port;
    private final Sockets sockets;
    private final Queue<Runnable> inputs = new ArrayDeque<>();
    private final List<Runnable> outputs = new ArrayList<>();
    private final HashMeter hashes = HashMeter.ofThisThread();
    private final long startedAt;

    /** When the work that has been done so far ends. During a pass this is ahead of the scheduler's time. */
    private long busyUntil;

    private long nextPassAt = NEVER;
    private long timerAt;
    private boolean inPass;
    private int freezes;
    private boolean killed;

    /** Sends on {@code transport}, and gives each frame that it reads to {@code port}, the other end of that transport. */
    MemberProcess(SimulatedCluster simulated, Host host, Transport transport, ObjIntConsumer<byte[]> port) {
        this.simulated = simulated;
        this.scheduler = simulated.scheduler;
        this.host = host;
        this.transport = transport;
        this.port = port;
        this.sockets = new Sockets(simulated.cluster.n());
        this.startedAt = scheduler.now();
        this.member = new Member(
                simulated.cluster,
                host.number,
                SimulatedCluster.identity(host.number),
                simulated.settings,
                SimulatedCluster.BUDGETS,
                host.disk.load(),
                simulated.random.nextLong(),
                this);
        planPass();
    }

    /** The time as the member sees it. */
    long now() {
        return Math.max(scheduler.now(), busyUntil) - startedAt;
    }

    void input(Runnable task) {
        inputs.add(task);
        planPass();
    }

    /** Takes a frame from the network. */
    void arrive(byte[] frame, int link) {
        sockets.add(frame, link);
        planPass();
    }

    /** Takes a frame from the transport. A rogue's may hold one back, and hand it over between passes. */
    void receive(byte[] frame, int link) {
        if (inPass) {
            member.receive(frame, link, now());
        } else {
            input(() -> member.receive(frame, link, now()));
        }
    }

    void pauseLink(int link, long nanos) {
        sockets.pause(link, startedAt + now() + nanos);
    }

    /** Stops the thread, and returns what lets it go on. */
    Runnable freeze() {
        freezes++;
        return () -> {
            freezes--;
            planPass();
        };
    }

    void kill() {
        killed = true;
    }

    private void planPass() {
        if (inPass) {
            return;
        }
        long due = inputs.isEmpty() ? Math.min(timerAt, sockets.readableAt()) : 0;
        long earliest = Math.max(due, scheduler.now());
        if (earliest + WAKE_UP < nextPassAt) {
            long at = earliest + simulated.random.nextLong(WAKE_UP);
            nextPassAt = at;
            scheduler.schedule(at - scheduler.now(), () -> {
                if (nextPassAt == at) {
                    nextPassAt = NEVER;
                    pass();
                }
            });
        }
    }

    private void pass() {
        if (killed || freezes > 0) {
            return;
        }
        inPass = true;
        busyUntil = scheduler.now();
        sockets.read(simulated.random.nextInt(simulated.cluster.n()), scheduler.now(), (frame, link) -> {
            spend(Costs.ofReceiving(frame));
            run(() -> port.accept(frame, link));
        });
        while (!inputs.isEmpty()) {
            run(inputs.remove());
        }
        run(() -> member.advance(now()));
        timerAt = busyUntil + member.timeout(now());
        long took = busyUntil - scheduler.now();
        if (took >= Scheduler.MILLISECOND) {
            simulated.trace.note(() -> "member " + host.number + " works for " + took / 1000 + " microseconds");
        }
        scheduler.schedule(took, this::endPass);
    }

    private void endPass() {
        if (!killed) {
            outputs.forEach(Runnable::run);
            outputs.clear();
            inPass = false;
            planPass();
        }
    }

    /** Calls the member, and spends the time that its work takes. */
    private void run(Runnable call) {
        long began = now();
        long hashed = hashes.work();
        long charged = member.stateWork();
        long signatures = member.signaturesChecked();
        call.run();
        // Only the core's accounts see comparing and serving. Only the meter sees what the core forgets to charge.
        spend(Costs.ofStateWork(Math.max(hashes.work() - hashed, member.stateWork() - charged)));
        spend(Costs.SIGNATURE * (member.signaturesChecked() - signatures));
        member.took(now() - began, now());
    }

    private void spend(long nanos) {
        busyUntil += host.correct() ? nanos * host.slowness() : 0;
    }

    @Override
    public void send(int peer, byte[] frame) {
        spend(Costs.ofSending(frame));
        outputs.add(() -> transport.send(peer, frame));
    }

    @Override
    public void save(Checkpoint checkpoint) {
        outputs.add(() -> host.disk.save(checkpoint, synced -> {
            simulated.trace.note(
                    () -> "member " + host.number + (synced ? " synced " : " failed to sync ") + checkpoint);
            input(synced ? () -> member.synced(now()) : () -> member.syncFailed("no space left on device"));
        }));
    }

    @Override
    public void copy(StateSlice slice) {
        outputs.add(() -> host.disk.copy(slice, written -> {
            simulated.trace.note(() -> "member " + host.number + (written ? " copied " : " failed to copy ")
                    + (slice.last() ? "the last slice of " : "a slice of ")
                    + slice.stamped().stamp());
            input(() -> member.copied(written, now()));
        }));
    }

    @Override
    public void discard(Stamp stamp) {
        outputs.add(() -> host.disk.discard(stamp));
    }

    @Override
    public void pause(int peer, long nanos) {
        simulated.trace.note(
                () -> "member " + host.number + " pauses link " + peer + " for " + nanos / 1000 + " microseconds");
        transport.pause(peer, Duration.ofNanos(nanos));
    }

    @Override
    public void warn(String line) {
        simulated.trace.note(() -> "member " + host.number + " warns: " + line);
        simulated.log.accept(host.number, line);
    }

    @Override
    public void inform(String line) {
        simulated.trace.note(() -> "member " + host.number + " logs: " + line);
        simulated.log.accept(host.number, line);
    }

    @Override
    public void keep(Equivocation proof) {
        simulated.trace.note(() -> "member " + host.number + " keeps " + proof);
    }

    @Override
    public long timeOfDay() {
        return scheduler.now() / Scheduler.MILLISECOND;
    }

    @Override
    public void certified(View view) {
        simulated.trace.note(() -> "member " + host.number + " certified " + view);
        simulated.invariants.certified(host, view);
    }

    @Override
    public void stop(String cause) {
        // A rogue's member may hear a stamp that was invented in its name.
        if (host.correct()) {
            throw new SimulationFailure("Member " + host.number + " stopped itself: " + cause);
        }
    }
}
