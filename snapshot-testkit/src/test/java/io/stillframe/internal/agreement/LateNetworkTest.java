package io.stillframe.internal.agreement;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.agreement.Lattice;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.gradecast.Signature;
import io.stillframe.internal.gradecast.Signed;
import io.stillframe.internal.gradecast.Tagged;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the snapshot service relies on when the network is not timely and the paper promises nothing. */
class LateNetworkTest {
    private static final Lattice<Long> BITS = (a, b) -> a | b;

    @ParameterizedTest
    @EnumSource
    void membersHaltInTimeAndSendReadableMessagesWhateverTheyHear(Algorithm algorithm) {
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            int n = 1 + seed % 13;
            int f = (n - 1) / 3;
            double loss = random.nextDouble() * random.nextDouble();
            List<Agreement<Long>> members = IntStream.range(f, n)
                    .mapToObj(me -> Agreements.plain(algorithm, BITS, n, f, me, 1L << me))
                    .toList();
            for (int round = 1; round <= Agreements.maxRounds(algorithm, n, f); round++) {
                List<Message<Long>> sent = members.stream()
                        .map(member -> overTheWire(member.message(0), n))
                        .toList();
                for (Agreement<Long> member : members) {
                    List<Message<Long>> heard = new ArrayList<>();
                    for (int liar = 0; liar < f; liar++) {
                        heard.add(random.nextBoolean() ? noise(random, n) : sent.get(random.nextInt(sent.size())));
                    }
                    sent.forEach(message -> heard.add(random.nextDouble() < loss ? null : message));
                    member.close(heard);
                }
            }
            for (Agreement<Long> member : members) {
                assertTrue(member.halted(), "seed " + seed);
                assertTrue(member.decision() != 0 && member.decision() < 1L << (n + 2), "seed " + seed);
                assertNull(member.message(0));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void everyAlgorithmOpensWithTheSameMessageToAll(Algorithm algorithm) {
        Agreement<Long> member = Agreements.plain(algorithm, BITS, 4, 1, 2, 5L);
        assertEquals(Agreements.opening(5L), member.message(0));
        assertSame(member.message(0), member.message(3));
        assertThrows(IllegalStateException.class, member::decision);
    }

    @Test
    void aMessageHoldsEachValueOnce() {
        Message<Long> message = Message.of(List.of(Claim.of(0, 7L), Claim.of(1, 9L), Claim.of(2, 7L)));
        List<Long> written = new ArrayList<>();
        MessageCodec.write(new Writer(), message, (out, value) -> written.add(value));
        assertEquals(List.of(7L, 9L), written);
    }

    @Test
    void damagedBytesAreReadOrRefusedAsMalformed() {
        Random random = new Random(1);
        int refused = 0;
        for (int run = 0; run < 5000; run++) {
            Message<Long> message = noise(random, 7);
            assertEquals(message, overTheWire(message, 7));
            byte[] bytes = bytes(message);
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            int end = random.nextBoolean() ? bytes.length : random.nextInt(bytes.length);
            try {
                MessageCodec.read(new Reader(bytes, 0, end), 7, Reader::number);
            } catch (MalformedException expected) {
                refused++;
            }
        }
        assertTrue(refused > 2500, refused + " refused");
    }

    @Test
    void aMessageWithMoreValuesThanMembersIsRefused() {
        byte[] bytes = bytes(Message.of(List.of(Claim.of(0, 1L), Claim.of(0, 2L), Claim.of(1, 3L))));
        assertThrows(MalformedException.class, () -> MessageCodec.read(new Reader(bytes), 2, Reader::number));
    }

    private static Message<Long> noise(Random random, int n) {
        long[] values = random.longs(n, 0, n + 2).map(bit -> 1L << bit).toArray();
        Supplier<Claim<Long>> claim = () -> new Claim<>(
                random.nextBoolean() ? 0 : random.nextInt(n),
                new Tagged<>(random.nextInt(n), values[random.nextInt(n)]));
        Supplier<Signed<Long>> signed = () -> new Signed<>(claim.get(), new Signature(random.nextInt(n), new byte[64]));
        return new Message<>(
                Stream.generate(claim)
                        .limit(random.nextBoolean() ? 1 : random.nextInt(n * n))
                        .toList(),
                Stream.generate(signed).limit(random.nextInt(2)).toList());
    }

    private static Message<Long> overTheWire(Message<Long> message, int n) {
        return message == null ? null : MessageCodec.read(new Reader(bytes(message)), n, Reader::number);
    }

    private static byte[] bytes(Message<Long> message) {
        Writer out = new Writer();
        MessageCodec.write(out, message, Writer::number);
        return out.toBytes();
    }
}
