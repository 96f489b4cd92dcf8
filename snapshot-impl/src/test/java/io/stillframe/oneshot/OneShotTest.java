package io.stillframe.oneshot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Transport;
import io.stillframe.agreement.Algorithm;
import io.stillframe.agreement.Codecs;
import io.stillframe.agreement.Decision;
import io.stillframe.agreement.Lattice;
import io.stillframe.agreement.Lattices;
import io.stillframe.internal.agreement.Agreements;
import io.stillframe.internal.agreement.MessageCodec;
import io.stillframe.internal.trust.PublicKeys;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One-shot agreement with no clock. */
class OneShotTest {
    private static final OneShot<Set<String>> WORDS = OneShot.of(Lattices.sets(), Codecs.sets(Codecs.strings()));

    @ParameterizedTest
    @EnumSource
    void correctMembersDecideEverythingProposed(Algorithm algorithm) {
        for (OneShot<Set<String>> agreement :
                List.of(WORDS.using(algorithm), WORDS.using(algorithm).signed())) {
            List<Decision<Set<String>>> decisions =
                    agreement.inMemory(List.of(Set.of("a"), Set.of("b"), Set.of(), Set.of("a", "c")));
            assertEquals(4, decisions.size());
            for (Decision<Set<String>> decision : decisions) {
                assertEquals(new Decision<>(Set.of("a", "b", "c"), true, Set.of(), decision.rounds()), decision);
            }
            assertEquals(
                    Set.of("x"), agreement.inMemory(List.of(Set.of("x"))).get(0).value());
        }
    }

    @ParameterizedTest
    @EnumSource
    void twoSilentMembersOfFiveAreTooManyUnlessTheOthersSign(Algorithm algorithm) {
        OneShot<Long> highest = OneShot.of(Lattices.<Long>max(), Codecs.longs()).using(algorithm);
        Map<Integer, Long> proposals = Map.of(0, 3L, 2, 8L, 3, 5L);

        Decision<Long> plain = highest.inMemory(5, proposals).get(0);
        assertFalse(plain.timely());
        assertEquals(Set.of(1, 4), plain.late());

        Decision<Long> signed = highest.signed().inMemory(5, proposals).get(0);
        assertEquals(new Decision<>(8L, true, Set.of(1, 4), signed.rounds()), signed);
    }

    @Test
    void aDeclaredHeightHaltsTheSquareRootAlgorithmSooner() {
        Lattice<Long> flag = new Lattice<>() {
            @Override
            public Long join(Long a, Long b) {
                return a | b;
            }

            @Override
            public int height() {
                return 1;
            }
        };
        Lattice<Long> undeclared = (a, b) -> a | b;
        Map<Integer, Long> proposals = Map.of(0, 0L, 1, 1L, 2, 0L);
        assertEquals(
                9,
                OneShot.of(flag, Codecs.longs())
                        .using(Algorithm.SQRT_F)
                        .inMemory(4, proposals)
                        .get(0)
                        .rounds());
        assertEquals(
                12,
                OneShot.of(undeclared, Codecs.longs())
                        .using(Algorithm.SQRT_F)
                        .inMemory(4, proposals)
                        .get(0)
                        .rounds());
    }

    @Test
    void aMemberThatHearsAllButThatNobodyHearsLearnsThatItIsLate() {
        List<Decision<String>> decisions =
                runFour((sender, receiver, message) -> sender == 3 && receiver != 3 ? null : message);
        assertEquals(new Decision<>("c", true, Set.of(3), 3), decisions.get(0));
        assertFalse(decisions.get(3).timely());
        assertEquals(Set.of(3), decisions.get(3).late());
    }

    @Test
    void aValueTooLargeToEchoOrUnreadableOnlyMakesItsSenderLate() {
        byte[] huge = "z".repeat(Transport.MAX_FRAME_BYTES / 4).getBytes(StandardCharsets.UTF_8);
        for (byte[] value : List.of(huge, new byte[] {-1})) {
            Writer lie = new Writer().number(1).sized(new byte[0]);
            MessageCodec.write(lie, Agreements.opening(value), Writer::sized);
            List<Decision<String>> decisions =
                    runFour((sender, receiver, message) -> sender == 3 && message[0] == 1 ? lie.toBytes() : message);
            assertEquals(new Decision<>("c", true, Set.of(3), 3), decisions.get(0));
        }
    }

    @Test
    void mistakesAreRefusedWithTheirCause() {
        assertRefused("f < n/3", () -> WORDS.tolerating(1).inMemory(List.of(Set.of(), Set.of(), Set.of())));
        assertRefused("1 to 128 members", () -> WORDS.inMemory(List.of()));
        assertRefused("from 0 to 3", () -> WORDS.inMemory(4, Map.of(4, Set.of())));
        assertRefused("allows 1048576", () -> WORDS.inMemory(4, Map.of(0, Set.of("x".repeat(1 << 20)))));
        OneShot<Long> lossy = OneShot.of(Lattices.<Long>max(), Codecs.of(value -> new byte[0], bytes -> 0L));
        assertRefused("codec", () -> lossy.inMemory(List.of(1L)));
    }

    static void assertRefused(String cause, Runnable mistake) {
        String message =
                assertThrows(IllegalArgumentException.class, mistake::run).getMessage();
        assertTrue(message.contains(cause), message);
    }

    private interface Network {
        byte[] carry(int sender, int receiver, byte[] message);
    }

    /** Four members propose "a" to "d" in the lattice of the greatest string. */
    private static List<Decision<String>> runFour(Network network) {
        List<MemberKey> keys = Stream.generate(MemberKey::generate).limit(4).toList();
        List<PublicKeys> publicKeys =
                MemberKey.parse(keys.stream().map(MemberKey::publicKey).toList());
        SharedParameters<String> parameters = new SharedParameters<>(
                "test", publicKeys, 1, Algorithm.LOG_F, false, Lattices.<String>max(), Codecs.strings());
        List<AgreementRun<String>> runs = IntStream.range(0, 4)
                .mapToObj(me -> new AgreementRun<>(
                        parameters, "only", me, keys.get(me).identity(), Character.toString('a' + me)))
                .toList();
        List<Decision<String>> decisions = new ArrayList<>();
        while (decisions.isEmpty()) {
            for (int sender = 0; sender < 4; sender++) {
                for (int receiver = 0; receiver < 4; receiver++) {
                    byte[] message =
                            network.carry(sender, receiver, runs.get(sender).outgoingMessage());
                    if (message != null) {
                        runs.get(receiver).hear(sender, new Reader(message));
                    }
                }
            }
            runs.forEach(run -> run.closeRound().ifPresent(decisions::add));
        }
        return decisions;
    }
}
