package io.stillframe.oneshot;

import io.stillframe.Transport;
import io.stillframe.agreement.Algorithm;
import io.stillframe.agreement.Codec;
import io.stillframe.agreement.Decision;
import io.stillframe.agreement.Lattice;
import io.stillframe.internal.agreement.PaperBounds;
import io.stillframe.internal.wire.Reader;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * One-shot Byzantine lattice agreement: each member proposes a value, and the correct ones decide values that lie on
 * one chain and include all their proposals.
 *
 * <pre>{@code
 * OneShot<Set<String>> agreement = OneShot.of(Lattices.sets(), Codecs.sets(Codecs.strings()));
 * List<Decision<Set<String>>> decisions =
 *         agreement.inMemory(List.of(Set.of("a"), Set.of("b"), Set.of("c"), Set.of("d")));
 * }</pre>
 *
 * <p><b>One-shot agreement needs a timely network.</b> Its rounds have a fixed length, and a member whose message
 * misses a round counts as faulty. With more than f members faulty or late, decisions may be incomparable. Always look
 * at {@link Decision#timely()}. If you cannot bound delays, use the snapshot service, which is safe under any timing.
 *
 * <p>An instance of this class is immutable, and holds the parameters that all members must share.
 *
 * @param <T> the type of the lattice's values
 */
public final class OneShot<T> {
    private final Lattice<T> lattice;
    private final Codec<T> codec;
    private final Algorithm algorithm;
    private final boolean signed;
    private final OptionalInt faulty;

    private OneShot(Lattice<T> lattice, Codec<T> codec, Algorithm algorithm, boolean signed, OptionalInt faulty) {
        this.lattice = Objects.requireNonNull(lattice, "lattice");
        this.codec = Objects.requireNonNull(codec, "codec");
        this.algorithm = Objects.requireNonNull(algorithm, "algorithm");
        this.signed = signed;
        this.faulty = faulty;
    }

    /** Agreement by {@link Algorithm#LOG_F}, without signatures, tolerating as many faulty members as it can. */
    public static <T> OneShot<T> of(Lattice<T> lattice, Codec<T> codec) {
        return new OneShot<>(lattice, codec, Algorithm.LOG_F, false, OptionalInt.empty());
    }

    /** The same with another algorithm. */
    public OneShot<T> using(Algorithm other) {
        return new OneShot<>(lattice, codec, other, signed, faulty);
    }

    /** The same with signatures, which tolerate f &lt; n/2 rather than f &lt; n/3, for 48 members rather than 128. */
    public OneShot<T> signed() {
        return new OneShot<>(lattice, codec, algorithm, true, faulty);
    }

    /** The same for at most f faulty members. A lower f can take fewer rounds. */
    public OneShot<T> tolerating(int f) {
        return new OneShot<>(lattice, codec, algorithm, signed, OptionalInt.of(f));
    }

    /**
     * Runs one member for each proposal on the calling thread, with no clock, and returns their decisions.
     *
     * @throws IllegalArgumentException if so many members cannot tolerate f, or a proposal is too large
     */
    public List<Decision<T>> inMemory(List<T> proposals) {
        Map<Integer, T> byMember = new HashMap<>();
        proposals.forEach(proposal -> byMember.put(byMember.size(), proposal));
        return List.copyOf(inMemory(proposals.size(), byMember).values());
    }

    /**
     * Like {@link #inMemory(List)}, but the members without a proposal stay silent.
     *
     * @param members how many there are, numbered from 0
     */
    public Map<Integer, Decision<T>> inMemory(int members, Map<Integer, T> proposals) {
        PaperBounds.check(members, f(members), signed);
        List<MemberKey> keys =
                Stream.generate(MemberKey::generate).limit(members).toList();
        SharedParameters<T> parameters =
                parameters("in memory", keys.stream().map(MemberKey::publicKey).toList());
        Map<Integer, AgreementRun<T>> running = new TreeMap<>();
        proposals.forEach((me, proposal) -> {
            if (me < 0 || me >= members) {
                throw new IllegalArgumentException("members are numbered from 0 to " + (members - 1) + ", not " + me);
            }
            running.put(
                    me, new AgreementRun<>(parameters, "only", me, keys.get(me).identity(), proposal));
        });
        Map<Integer, Decision<T>> decisions = new TreeMap<>();
        while (!running.isEmpty()) {
            running.forEach((sender, run) -> {
                byte[] message = run.outgoingMessage();
                running.values().forEach(receiver -> receiver.hear(sender, new Reader(message)));
            });
            running.forEach((me, run) -> run.closeRound().ifPresent(decision -> decisions.put(me, decision)));
            running.keySet().removeAll(decisions.keySet());
        }
        return Collections.unmodifiableMap(decisions);
    }

    /**
     * Takes part in agreements over a network.
     *
     * @param cluster a name that distinguishes these members from any other cluster with the same keys
     * @param publicKeys each member's {@link MemberKey#publicKey()}, in the order in which the transport numbers them
     * @param key this member's key
     * @param transport used by this participant alone, and not closed by it
     * @throws IllegalArgumentException if a key is malformed, repeated or missing, or these members cannot tolerate f
     */
    public Participant<T> join(String cluster, List<String> publicKeys, MemberKey key, Transport transport) {
        return join(cluster, publicKeys, key, transport, SystemRoundClock::new);
    }

    Participant<T> join(
            String cluster,
            List<String> publicKeys,
            MemberKey key,
            Transport transport,
            IntFunction<RoundClock> clockForMember) {
        PaperBounds.check(publicKeys.size(), f(publicKeys.size()), signed);
        Participant<T> participant =
                new Participant<>(parameters(cluster, publicKeys), key.identity(), transport, clockForMember);
        transport.listen(participant::receive);
        return participant;
    }

    private int f(int n) {
        return faulty.orElse(PaperBounds.tolerated(n, signed));
    }

    private SharedParameters<T> parameters(String cluster, List<String> publicKeys) {
        Objects.requireNonNull(cluster, "cluster");
        return new SharedParameters<>(
                cluster, MemberKey.parse(publicKeys), f(publicKeys.size()), algorithm, signed, lattice, codec);
    }
}
