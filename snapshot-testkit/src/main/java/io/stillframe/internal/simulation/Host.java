package io.stillframe.internal.simulation;

import io.stillframe.Transport;
import io.stillframe.internal.epoch.Effects;
import io.stillframe.internal.epoch.Member;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.StateSlice;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** The machine of one member: it runs the member's process, which can be paused, killed and started again. */
final class Host {
    final int number;
    final SimulatedDisk disk;

    private final SimulatedCluster world;
    private Transport transport;
    private ObjIntConsumer<byte[]> port = (frame, link) -> {};
    private boolean rogue;
    private @Nullable Incarnation process;

    Host(SimulatedCluster world, int number) {
        this.world = world;
        this.number = number;
        this.disk = new SimulatedDisk(world.cluster, world.random);
        this.transport = new Transport() {
            @Override
            public void send(int peer, byte[] frame) {
                world.network.send(number, peer, frame);
            }

            @Override
            public void listen(Consumer<byte[]> receiver) {
                port = (frame, link) -> receiver.accept(frame);
            }

            @Override
            public void listenToLinks(ObjIntConsumer<byte[]> receiver) {
                port = receiver;
            }
        };
    }

    /** Makes this a rogue, before it first starts. */
    void corrupt(Behaviour behaviour) {
        rogue = true;
        transport = behaviour.wrap(
                transport,
                world.cluster,
                number,
                SimulatedCluster.identity(number),
                world.scheduler,
                world.random.nextLong());
    }

    boolean correct() {
        return !rogue;
    }

    boolean running() {
        return process != null;
    }

    void start() {
        if (process == null) {
            world.trace.note(() -> "member " + number + " starts from " + disk.synced());
            Incarnation started = new Incarnation();
            process = started;
            transport.listenToLinks(
                    (frame, link) -> started.input(() -> started.member.receive(frame, link, started.now())));
            started.input(() -> {});
        }
    }

    /** Kills the process. What it was asked is never answered. */
    void crash() {
        if (process != null) {
            world.trace.note(() -> "member " + number + " crashes");
            world.invariants.accusesNoCorrectMember(this);
            process.dead = true;
            process = null;
            disk.crash();
        }
    }

    /** Freezes the process, and returns what lets it go on. Its inputs pile up meanwhile. */
    Runnable pause() {
        Incarnation paused = process();
        paused.pauses++;
        return paused::resume;
    }

    void receive(byte[] frame, int link) {
        port.accept(frame, link);
    }

    CompletableFuture<View> scan() {
        Incarnation asked = process();
        CompletableFuture<View> answer = new CompletableFuture<>();
        asked.input(() -> asked.member.scan(answer, asked.now()));
        return answer;
    }

    CompletableFuture<Written> write(List<Change> changes) {
        Incarnation asked = process();
        CompletableFuture<Written> answer = new CompletableFuture<>();
        asked.input(() -> asked.member.write(changes, answer, asked.now()));
        return answer;
    }

    Status status() {
        return process().member.status(process().now());
    }

    private Incarnation process() {
        return Objects.requireNonNull(process, "the member is not running");
    }

    /** One run of the process, which drives the member as the server does: inputs, then one advance for all of them. */
    private final class Incarnation implements Effects {
        private static final long LONGEST_TURN = 200 * Scheduler.MICROSECOND;

        final Member member;
        final long origin = world.scheduler.now();
        final List<Runnable> backlog = new ArrayList<>();
        int pauses;
        boolean dead;
        boolean advanceDue;
        long timerAt = Long.MAX_VALUE;

        Incarnation() {
            member = new Member(
                    world.cluster,
                    number,
                    SimulatedCluster.identity(number),
                    world.settings,
                    SimulatedCluster.BUDGETS,
                    disk.load(),
                    world.random.nextLong(),
                    this);
        }

        long now() {
            return world.scheduler.now() - origin;
        }

        void run(Runnable task) {
            if (pauses > 0) {
                backlog.add(task);
            } else if (!dead) {
                task.run();
            }
        }

        void input(Runnable task) {
            run(() -> {
                task.run();
                if (!advanceDue) {
                    advanceDue = true;
                    world.scheduler.schedule(world.random.nextLong(LONGEST_TURN), () -> run(this::advance));
                }
            });
        }

        /** Sockets and timers wake in no particular order. */
        void resume() {
            if (--pauses == 0) {
                backlog.forEach(
                        task -> world.scheduler.schedule(world.random.nextLong(4 * LONGEST_TURN), () -> run(task)));
                backlog.clear();
            }
        }

        void advance() {
            advanceDue = false;
            member.advance(now());
            long at = now() + member.timeout(now());
            if (at < timerAt) {
                timerAt = at;
                world.scheduler.schedule(at - now(), () -> {
                    if (timerAt == at) {
                        timerAt = Long.MAX_VALUE;
                        input(() -> {});
                    }
                });
            }
        }

        @Override
        public void send(int peer, byte[] frame) {
            transport.send(peer, frame);
        }

        @Override
        public void save(Checkpoint checkpoint) {
            world.scheduler.schedule(disk.write(checkpoint), () -> {
                if (!dead) {
                    boolean synced = disk.sync();
                    world.trace.note(
                            () -> "member " + number + (synced ? " synced " : " failed to sync ") + checkpoint);
                    input(synced ? () -> member.synced(now()) : () -> member.syncFailed("no space left on device"));
                }
            });
        }

        @Override
        public void copy(StateSlice slice) {
            world.scheduler.schedule(Scheduler.MILLISECOND, () -> input(() -> member.copied(true, now())));
        }

        @Override
        public void discard(Stamp stamp) {}

        @Override
        public void pause(int peer, long nanos) {}

        @Override
        public void warn(String line) {}

        @Override
        public void certified(View view) {
            world.trace.note(() -> "member " + number + " certified " + view);
            world.invariants.certified(Host.this, view);
        }

        @Override
        public void stop(String cause) {
            throw new SimulationFailure("Member " + number + " stopped itself: " + cause);
        }
    }
}
