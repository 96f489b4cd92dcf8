package io.stillframe.internal.simulation;

import io.stillframe.Transport;
import io.stillframe.internal.epoch.Member;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.DeceivingRogue;
import io.stillframe.internal.state.View;
import java.time.Duration;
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

    private final SimulatedCluster simulated;
    private Transport transport = new NetworkTransport();
    private ObjIntConsumer<byte[]> port = (frame, link) -> {};
    private boolean rogue;
    private int slowness = 1;
    private @Nullable MemberProcess process;

    Host(SimulatedCluster simulated, int number) {
        this.simulated = simulated;
        this.number = number;
        this.disk = new SimulatedDisk(simulated.cluster, simulated.scheduler, simulated.random);
    }

    /** Makes this a rogue, before it first starts. */
    void corrupt(Behaviour behaviour) {
        rogue = true;
        disk.makeRecordsFree();
        transport = behaviour.wrap(
                transport,
                simulated.cluster,
                number,
                SimulatedCluster.identity(number),
                simulated.scheduler,
                simulated.random.nextLong(),
                SimulatedCluster.BUDGETS);
    }

    boolean correct() {
        return !rogue;
    }

    /** Makes all work on the member's thread take so many times as long. */
    void setSlowness(int slowness) {
        this.slowness = slowness;
    }

    int slowness() {
        return slowness;
    }

    boolean running() {
        return process != null;
    }

    void start() {
        if (process == null) {
            simulated.trace.note(() -> "member " + number + " starts from " + disk.synced());
            MemberProcess started =
                    new MemberProcess(simulated, this, transport, (frame, link) -> port.accept(frame, link));
            process = started;
            transport.listenToLinks(started::receive);
        }
    }

    /** Kills the process. What it was asked is never answered. */
    void crash() {
        if (process != null) {
            simulated.trace.note(() -> "member " + number + " crashes");
            simulated.invariants.accusesNoCorrectMember(this);
            process.kill();
            process = null;
            disk.crash();
        }
    }

    /** A crash that also tears the write in flight, and loses what was not synced. */
    void losePower() {
        if (running()) {
            simulated.trace.note(() -> "member " + number + " loses power");
            crash();
            disk.forgetRecentMarks();
        }
    }

    /** Kills the process and damages its log before the mark, if the log is long enough. */
    boolean cutLog() {
        crash();
        boolean cut = disk.cutLog();
        if (cut) {
            simulated.trace.note(() -> "member " + number + " loses the end of its log");
        }
        return cut;
    }

    /** Freezes the process, and returns what lets it go on. Its inputs wait meanwhile. */
    Runnable pause() {
        return process().freeze();
    }

    void receive(byte[] frame, int link) {
        if (process != null) {
            process.arrive(frame, link);
        }
    }

    CompletableFuture<View> scan() {
        MemberProcess asked = process();
        CompletableFuture<View> answer = new CompletableFuture<>();
        asked.input(() -> asked.member.scan(answer, asked.now()));
        return answer;
    }

    CompletableFuture<SignedView> prove(byte[] request) {
        MemberProcess asked = process();
        CompletableFuture<SignedView> answer = new CompletableFuture<>();
        asked.input(() -> asked.member.prove(request, answer, asked.now()));
        return answer;
    }

    /** What lies to this member's clients, if anything does. */
    @Nullable
    DeceivingRogue deceiver() {
        return DeceivingRogue.behind(transport);
    }

    CompletableFuture<Written> write(List<Change> changes) {
        return write(changes, null);
    }

    CompletableFuture<Written> write(List<Change> changes, @Nullable ProofRequest proof) {
        MemberProcess asked = process();
        CompletableFuture<Written> answer = new CompletableFuture<>();
        asked.input(() -> asked.member.write(changes, proof, answer, asked.now()));
        return answer;
    }

    CompletableFuture<Written> deletePrefix(String prefix, @Nullable ProofRequest proof) {
        MemberProcess asked = process();
        CompletableFuture<Written> answer = new CompletableFuture<>();
        asked.input(() -> asked.member.deletePrefix(prefix, proof, answer, asked.now()));
        return answer;
    }

    Status status() {
        return member().status(process().now());
    }

    Member member() {
        return process().member;
    }

    private MemberProcess process() {
        return Objects.requireNonNull(process, "the member is not running");
    }

    /** This machine's end of the simulated network. */
    private final class NetworkTransport implements Transport {
        @Override
        public void send(int peer, byte[] frame) {
            simulated.network.send(number, peer, frame);
        }

        @Override
        public void listen(Consumer<byte[]> receiver) {
            port = (frame, link) -> receiver.accept(frame);
        }

        @Override
        public void listenToLinks(ObjIntConsumer<byte[]> receiver) {
            port = receiver;
        }

        @Override
        public void pause(int peer, Duration time) {
            process().pauseLink(peer, time.toNanos());
        }
    }
}
