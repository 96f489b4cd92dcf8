package io.stillframe.demo.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.client.internal.RawClient;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.server.internal.cli.Endpoint;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One member of a local cluster, through all the processes that run it in turn. */
public final class LocalMember {
    /** Long, because a member may have a gigabyte to load or fetch on a busy machine. */
    private static final Duration TIMEOUT = Duration.ofMinutes(3);

    /**
     * Holds a process stopped until its own input ends. That also happens when this JVM is killed, and so a paused
     * member resumes and notices that its parent has ended.
     */
    private static final String PAUSE = "trap '' HUP INT TERM; kill -STOP $0 && echo && read line; kill -CONT $0";

    private final ClusterPlan plan;
    private final Path dir;
    private final int number;
    private final URI url;
    private volatile @Nullable Process process;
    private @Nullable Process pauser;
    private long startedAt;

    LocalMember(ClusterPlan plan, Path dir, int number, URI url) {
        this.plan = plan;
        this.dir = dir;
        this.number = number;
        this.url = url;
    }

    public int number() {
        return number;
    }

    public URI url() {
        return url;
    }

    public Endpoint endpoint() {
        return new Endpoint(url, null, null, RawClient.DEFAULT_TIMEOUT);
    }

    public boolean isRogue() {
        return plan.rogues().containsKey(number);
    }

    /** What all its processes have written to standard output and error. */
    public Path log() {
        return dir.resolve("member-" + number + ".log");
    }

    /** The garbage collector's log, which exists if the plan limits the heap. */
    public Path collectorLog() {
        return dir.resolve("member-" + number + ".gc.log");
    }

    public Path data() {
        return dir.resolve("member-" + number).resolve("data");
    }

    /** Its latest process, which may have ended. */
    public Process process() {
        return Objects.requireNonNull(process, "the member was never started");
    }

    /** Starts a process with these further options of {@code serve}, and does not wait for it. */
    public synchronized void start(String... options) throws IOException {
        List<String> arguments = new ArrayList<>(
                isRogue() ? List.of("rogue", "--behaviour=" + plan.rogues().get(number)) : List.of("serve"));
        arguments.addAll(List.of("--dir", dir.toString(), "--member", Integer.toString(number)));
        if (plan.fullRounds()) {
            arguments.add("--full-rounds");
        }
        if (plan.busTls()) {
            arguments.add("--bus-tls");
        }
        arguments.addAll(List.of(options));
        // What a killed JVM leaves in its temporary directory is then deleted with the cluster's.
        List<String> flags = new ArrayList<>(List.of("-Djava.io.tmpdir=" + dir));
        if (plan.quickStart()) {
            flags.add("-XX:TieredStopAtLevel=1");
        }
        if (plan.heapBytes() != ClusterPlan.ANY_HEAP) {
            flags.add("-Xmx" + plan.heapBytes());
            flags.add("-Xlog:gc:file=\"" + collectorLog() + "\"::filecount=0");
        }
        startedAt = System.nanoTime();
        process = Jvm.running(ChildMain.class, flags, arguments)
                .redirectErrorStream(true)
                .redirectOutput(Redirect.appendTo(log().toFile()))
                .start();
    }

    /** Waits until it can serve a scan, and says how long that took since it was started. */
    public Duration awaitReady() throws IOException, InterruptedException {
        return awaitAnswer("/readyz");
    }

    /** Waits until it listens, with or without a quorum. */
    public void awaitListening() throws IOException, InterruptedException {
        awaitAnswer("/healthz");
    }

    private Duration awaitAnswer(String path) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + TIMEOUT.toNanos();
        while (!answers(path)) {
            requireAlive();
            if (System.nanoTime() - deadline > 0) {
                throw new IOException("member " + number + " is not ready after " + TIMEOUT.toSeconds() + " s");
            }
            Thread.sleep(25);
        }
        return Duration.ofNanos(System.nanoTime() - startedAt);
    }

    private boolean answers(String path) throws IOException {
        var connection = (HttpURLConnection) url.resolve(path).toURL().openConnection(Proxy.NO_PROXY);
        connection.setConnectTimeout(1000);
        connection.setReadTimeout(10_000);
        try {
            return connection.getResponseCode() == HttpURLConnection.HTTP_OK;
        } catch (IOException notYet) {
            return false;
        } finally {
            connection.disconnect();
        }
    }

    /** Throws with the last line of its log if its process has ended. */
    public void requireAlive() throws IOException {
        if (!process().isAlive()) {
            String last = Files.readString(log()).lines().reduce("its log is empty", (earlier, later) -> later);
            throw new IOException("member " + number + " ended with exit code "
                    + process().exitValue() + ": " + last.replaceFirst("^stillframe: ", ""));
        }
    }

    /** {@code kill -9}; returns when the process is gone. */
    public synchronized void kill() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
        resume();
    }

    /** Kills all at once, like a power failure, so that none reacts to the loss of another. */
    public static void killTogether(List<LocalMember> members) {
        members.forEach(member -> member.process().destroyForcibly());
        members.forEach(LocalMember::kill);
    }

    /** SIGSTOP. */
    public synchronized void pause() throws IOException {
        pauser = new ProcessBuilder("sh", "-c", PAUSE, Long.toString(process().pid())).start();
        if (pauser.getInputStream().read() < 0) {
            throw new IOException("cannot pause member " + number);
        }
    }

    /** SIGCONT, if it is paused. */
    public synchronized void resume() {
        if (pauser != null) {
            pauser.destroy(); // The shell ignores the signal, and sees its input closed.
            pauser.onExit().join();
            pauser = null;
        }
    }

    /** Deletes its data, but not its key. It must not be running. */
    public void wipe() throws IOException {
        Directories.delete(data());
    }

    /** Appends a record whose last two thirds are zeros to its log, as a power cut leaves one. It must not be running. */
    public void tearLog(RandomGenerator random) throws IOException {
        byte[] written = new byte[random.nextInt(100, 4000)];
        random.nextBytes(written);
        int header = 7;
        // RocksDB's record: a checksum, a length, a type of 1 for a whole batch, and the batch.
        ByteBuffer record = ByteBuffer.allocate(header + 3 * written.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(random.nextInt())
                .putShort((short) (3 * written.length))
                .put((byte) 1)
                .put(written);
        try (Stream<Path> files = Files.list(data().resolve("rocksdb"))) {
            Path newest = files.filter(file -> file.toString().endsWith(".log"))
                    .max(Comparator.naturalOrder())
                    .orElseThrow();
            Files.write(newest, record.array(), StandardOpenOption.APPEND);
        }
    }

    /** From now on, loses every frame that this process sends to exactly these members. */
    public void dropFramesTo(Collection<Integer> members) throws IOException {
        tell(ChildMain.ParentCommand.DROP, members.stream().map(String::valueOf).collect(Collectors.joining(" ")));
    }

    /** Turns this process, which must be ready and correct, into a rogue. {@link #isRogue} still follows the plan. */
    public void startLying(Behaviour behaviour) throws IOException {
        tell(ChildMain.ParentCommand.LIE, behaviour.name());
    }

    /** Asks for a full collection, and does not wait for it. */
    public void collectGarbage() throws IOException {
        tell(ChildMain.ParentCommand.COLLECT, "");
    }

    private synchronized void tell(ChildMain.ParentCommand command, String arguments) throws IOException {
        process().getOutputStream().write((command + " " + arguments + "\n").getBytes(UTF_8));
        process().getOutputStream().flush();
    }
}
