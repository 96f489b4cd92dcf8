package io.stillframe.internal.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.StillframeException;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.history.Entry;
import io.stillframe.internal.history.History;
import io.stillframe.internal.history.Scan;
import io.stillframe.internal.history.Write;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofChecker;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.proof.ProofEncoder;
import io.stillframe.internal.proof.ProofParser;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.rogue.DeceivingRogue;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.View;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes up operations, sends them to members, and records what comes back. */
final class Clients {
    /** The objects that are written most. The last is the one that rogues write. */
    private static final List<String> HOT = List.of("a", "b", "c", "lie");
    /** The objects that make a state large. */
    private static final List<String> COLD =
            IntStream.range(0, 24).mapToObj(i -> "cold." + i).toList();

    private static final List<String> ALL =
            Stream.concat(HOT.stream(), COLD.stream()).toList();

    private static final List<String> WITH_LARGE =
            Stream.concat(ALL.stream(), LargeWriter.OBJECTS.stream()).toList();

    private final SimulatedCluster simulated;
    private final History history;
    /** The last view that any client got, from which conditions are taken, and so are often stale. */
    private View lastSeen;

    private long lastValue;
    private int answered;
    private boolean wroteLarge;
    private boolean verifying;

    Clients(SimulatedCluster simulated, History history) {
        this.simulated = simulated;
        this.history = history;
        this.lastSeen = View.initial(simulated.cluster.n());
    }

    int answered() {
        return answered;
    }

    /** Scans, and then says whether a view came. A member that crashes meanwhile never answers. */
    void scan(Host host, Consumer<Boolean> then) {
        if (verifying && (host.deceiver() != null || simulated.oneIn(2))) {
            scanWithProof(host, then);
            return;
        }
        List<String> objects = simulated.oneIn(2) ? HOT : wroteLarge ? WITH_LARGE : ALL;
        Scan scan = history.scan(host.number, objects);
        simulated.trace.note(() -> "a client scans at member " + host.number);
        await(host.scan(), failure -> then.accept(false), view -> {
            for (String object : objects) {
                for (int owner = 0; owner < view.size(); owner++) {
                    Leaf segment = view.state(owner).get(object);
                    if (segment != null) {
                        scan.saw(object, owner, segment.version(), fingerprint(segment.value()));
                    }
                }
            }
            scan.returned(view.clock());
            lastSeen = view;
            simulated.trace.note(() -> "a scan at member " + host.number + " returns " + view.clock());
            then.accept(true);
        });
    }

    /** Makes half of the operations from now on ask for a proof, and trust only that. */
    void verify() {
        verifying = true;
    }

    /** A proved scan goes into the history as if a correct member had answered it, whichever member did. */
    private void scanWithProof(Host host, Consumer<Boolean> then) {
        boolean byName = simulated.oneIn(2);
        Scan scan = history.scan(simulated.correct().get(0).number, byName ? HOT : COLD);
        ProofRequest request = new ProofRequest(
                "nonce " + ++lastValue,
                byName ? Selection.Named.of(HOT) : new Selection.Prefixed("cold."),
                ProofRequest.ALL_MEMBERS);
        simulated.trace.note(() -> "a client scans with a proof at member " + host.number);
        DeceivingRogue deceiver = host.deceiver();
        CompletableFuture<SignedView> honest = host.prove(request.digest());
        await(
                deceiver == null
                        ? honest
                        : honest.thenComposeAsync(
                                signed -> deceiver.falsify(signed, request.digest()), simulated.scheduler::execute),
                failure -> then.accept(false),
                signed -> {
                    Snapshots<String> proved = check(host, signed, request);
                    if (proved != null) {
                        for (Snapshot<String> object : proved.objects().values()) {
                            for (Segment<String> segment : object.segments()) {
                                if (segment instanceof Segment.Present<String> present
                                        && ALL.contains(object.object())) {
                                    scan.saw(
                                            object.object(),
                                            segment.member(),
                                            segment.version(),
                                            fingerprint(present.json().getBytes(UTF_8)));
                                }
                            }
                        }
                        scan.returned(proved.clock());
                        simulated.trace.note(() -> "a proof from member " + host.number + " shows " + proved.clock());
                    }
                    then.accept(proved != null);
                });
    }

    /** What a proof shows after its way through JSON; or null if it is refused, which only a rogue's may be. */
    private @Nullable Snapshots<String> check(Host host, SignedView signed, ProofRequest request) {
        ProofDocument proof =
                Objects.requireNonNull(signed.prove(simulated.cluster, request, PageRange.WHOLE, Long.MAX_VALUE));
        try {
            return ProofChecker.check(
                            simulated.cluster.trusted(), ProofParser.parse(ProofEncoder.encode(proof)), request, null)
                    .objects();
        } catch (StillframeException refused) {
            if (host.correct()) {
                throw new SimulationFailure("Member " + host.number + "'s proof is refused: " + refused.getMessage());
            }
            simulated.trace.note(() -> "member " + host.number + "'s proof is refused: " + refused.getMessage());
            return null;
        }
    }

    private void checkProofOfWrite(Host host, List<Change> changes, Written written, ProofRequest request) {
        Snapshots<String> proved = check(host, Objects.requireNonNull(written.signed()), request);
        for (Change change : proved == null || !host.correct() ? List.<Change>of() : changes) {
            if (Objects.requireNonNull(proved)
                            .get(change.name())
                            .segments()
                            .get(0)
                            .version()
                    != (change.value() == null ? 0 : written.version())) {
                throw new SimulationFailure("The proof of a write at member " + host.number + " does not show it.");
            }
        }
    }

    void scanIfRunning(Host host) {
        if (host.running()) {
            scan(host, done -> {});
        }
    }

    /** Writes, and then says whether the write was acknowledged or refused for its condition or the quota. */
    void write(Host host, Consumer<Boolean> then) {
        write(host, changes(host.number), then);
    }

    /** Writes a value of the given size to each object, in one batch. */
    void put(Host host, List<String> objects, int bytes, Consumer<Boolean> then) {
        wroteLarge |= LargeWriter.OBJECTS.contains(objects.get(0));
        write(
                host,
                objects.stream()
                        .map(object -> new Change(object, value(bytes), Change.ANY_VERSION))
                        .toList(),
                then);
    }

    void delete(Host host, List<String> objects, Consumer<Boolean> then) {
        write(
                host,
                objects.stream()
                        .map(object -> new Change(object, null, Change.ANY_VERSION))
                        .toList(),
                then);
    }

    private void write(Host host, List<Change> changes, Consumer<Boolean> then) {
        Write write =
                history.write(host.number, changes.stream().map(Clients::entry).toList());
        simulated.trace.note(write::toString);
        ProofRequest proof = verifying && simulated.oneIn(2)
                ? ProofRequest.ofWrite("nonce " + ++lastValue, changes, host.number)
                : null;
        await(
                host.write(changes, proof),
                failure -> {
                    write.failed(failure);
                    then.accept(
                            failure.reason() == StillframeException.Reason.VERSION_MISMATCH || isOverQuota(failure));
                },
                written -> {
                    if (proof != null) {
                        checkProofOfWrite(host, changes, written, proof);
                    }
                    write.acknowledged(written.version(), written.view().clock());
                    lastSeen = written.view();
                    simulated.trace.note(write::toString);
                    then.accept(true);
                });
    }

    /** Takes the answer outside the member's call, so that a client may call again, and a failure is not swallowed. */
    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    private <T> void await(CompletableFuture<T> answer, Consumer<StillframeException> failed, Consumer<T> succeeded) {
        answer.whenComplete((value, failure) -> simulated.scheduler.execute(() -> {
            if (failure == null) {
                answered++;
                succeeded.accept(value);
            } else {
                simulated.trace.note(() -> "an operation fails: " + failure.getMessage());
                failed.accept(
                        (StillframeException) (failure instanceof CompletionException ? failure.getCause() : failure));
            }
        }));
    }

    /** A full disk gives the same reason, but such a write should be tried again. */
    private static boolean isOverQuota(StillframeException failure) {
        return failure.reason() == StillframeException.Reason.NO_SPACE
                && String.valueOf(failure.getMessage()).contains("quota");
    }

    private List<Change> changes(int member) {
        boolean bulk = simulated.oneIn(8);
        String surely = simulated.any(bulk ? COLD : HOT.subList(0, 3));
        List<Change> changes = new ArrayList<>();
        for (String object : bulk ? COLD : HOT.subList(0, 3)) {
            if (object.equals(surely) || simulated.oneIn(bulk ? 2 : 5)) {
                Leaf seen = lastSeen.state(member).get(object);
                long version = seen == null ? 0 : seen.version();
                changes.add(new Change(
                        object,
                        simulated.oneIn(8) ? null : value(simulated.random.nextInt(10, 50)),
                        !bulk && simulated.oneIn(4) ? version : Change.ANY_VERSION));
            }
        }
        return changes;
    }

    /** A JSON string of the given size, which begins with a number that no other write uses. */
    private byte[] value(int bytes) {
        String start = "\"" + ++lastValue;
        return (start + "x".repeat(bytes - start.length() - 1) + "\"").getBytes(StandardCharsets.US_ASCII);
    }

    private static Entry entry(Change change) {
        byte[] value = change.value();
        Entry entry = value == null ? Entry.delete(change.name()) : Entry.put(change.name(), fingerprint(value));
        return entry.onlyIf(change.ifVersion());
    }

    /** The number that a string begins with, or else its hash. */
    private static long fingerprint(byte[] value) {
        long number = 0;
        for (int i = 1; value[0] == '"' && i < value.length && value[i] >= '0' && value[i] <= '9'; i++) {
            number = 10 * number + value[i] - '0';
        }
        return number == 0 ? Arrays.hashCode(value) : number;
    }
}
