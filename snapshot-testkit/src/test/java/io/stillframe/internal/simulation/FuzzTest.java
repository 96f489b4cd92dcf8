package io.stillframe.internal.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import io.stillframe.internal.agreement.MessageCodec;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.packets.Terms;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.Damage;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.Records;
import io.stillframe.internal.transfer.FetchResponder;
import io.stillframe.internal.transfer.Transfer;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Feeds each decoder seeded damage to what it normally reads. It may refuse it, but only cheaply and in one way. */
class FuzzTest {
    private static final int ATTEMPTS = 20_000;
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final RandomGenerator random = new SplittableRandom(1);
    private final ScriptedCluster scripted = new ScriptedCluster(4);
    private final Cluster cluster = scripted.world.cluster;

    private byte[] damaged(byte[] bytes) {
        byte[] once = Damage.to(bytes, random);
        return random.nextBoolean() ? once : damaged(once);
    }

    private void fuzz(List<byte[]> samples, Consumer<byte[]> decoder) {
        samples.forEach(decoder);
        int refused = 0;
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            byte[] input = damaged(samples.get(random.nextInt(samples.size())));
            long before = THREADS.getCurrentThreadAllocatedBytes();
            try {
                decoder.accept(input);
            } catch (MalformedException expected) {
                refused++;
            }
            long allocated = THREADS.getCurrentThreadAllocatedBytes() - before;
            assertTrue(
                    allocated < (1 << 20),
                    () -> allocated + " bytes for " + HexFormat.of().formatHex(input));
        }
        assertTrue(refused > ATTEMPTS / 4, "only " + refused + " were refused");
    }

    /** Has member 3 miss some writes and fetch them, and returns a view of them all. */
    private View catchUp() {
        scripted.host(3).crash();
        IntStream.range(0, 12).forEach(i -> scripted.write(i % 2, "object." + i, "{\"é\":[" + i + ",null,\"\\n\"]}"));
        scripted.host(3).start();
        return scripted.await(scripted.host(3).scan());
    }

    @Test
    void noDamagedFrameOpens() {
        byte[] frame = cluster.frames(0, SimulatedCluster.identity(0)).seal(1, new byte[40]);
        Frames receiver = cluster.frames(1, SimulatedCluster.identity(1));
        fuzz(List.of(frame), input -> {
            assertEquals(Arrays.equals(input, frame), receiver.open(input) != null);
            if (!Arrays.equals(input, frame)) {
                throw new MalformedException("not opened");
            }
        });
    }

    @Test
    void packets() {
        List<Packet> sent = scripted.eavesdrop();
        catchUp();
        scripted.write(0, "a", "1".repeat(2000));
        sent.add(Terms.of(scripted.world.cluster));
        scripted.await(scripted.host(1).prove(new byte[32]));
        scripted.await(scripted.host(1).prove(new byte[32]));
        assertEquals(
                Packet.class.getPermittedSubclasses().length,
                sent.stream().map(Packet::getClass).distinct().count());
        fuzz(sent.stream().map(Packet::toBytes).toList(), input -> Packet.read(new Reader(input), 4));
    }

    @Test
    void agreementMessages() {
        Writer out = new Writer();
        MessageCodec.write(
                out, Message.of(List.of(Claim.of(0, 7L), Claim.of(2, 300L), Claim.of(3, 7L))), Writer::number);
        fuzz(List.of(out.toBytes()), input -> MessageCodec.read(new Reader(input), 4, Reader::number));
    }

    @Test
    void deltasEitherGiveTheSignedStateOrAreRefused() {
        Stamped base = catchUp().get(0);
        MemberState next = base.state().without("object.2").with(new Leaf("new", 9, new byte[] {'1'}));
        Stamp stamp = Stamp.sign(cluster, SimulatedCluster.identity(0), 0, 9, next.hash());
        fuzz(List.of(Delta.between(base, next), Delta.between(Stamped.initial(0), next)), input -> {
            Stamp from = Delta.base(0, input);
            if (!from.equals(base.stamp()) && from.timestamp() != 0) {
                throw new MalformedException("an unknown base");
            }
            Stamped start = from.equals(base.stamp()) ? base : new Stamped(from, MemberState.EMPTY);
            MemberState result =
                    Delta.apply(start, input, cluster.limits(), Long.MAX_VALUE).state();
            assertEquals(
                    next.bytes(),
                    Stamped.checked(stamp, result, cluster.limits()).state().bytes());
        });
    }

    @Test
    void aFetchEitherEndsInTheSignedStateOrIsRefused() {
        Stamped target = catchUp().get(0);
        Budgets budgets = new Budgets(512, 512);
        int refused = 0;
        int complete = 0;
        for (int attempt = 0; attempt < ATTEMPTS / 4; attempt++) {
            Deque<Packet> replies = new ArrayDeque<>();
            FetchResponder responder = new FetchResponder(
                    0,
                    Map.of(target.stamp(), target)::get,
                    budgets,
                    new Shares(4, 1, budgets, 0),
                    (peer, chunk) -> replies.add(chunk));
            Transfer transfer = new Transfer(0, true, target.stamp(), MemberState.EMPTY, cluster.limits(), budgets);
            try {
                while (!transfer.complete()) {
                    byte[] request = sometimesDamaged(
                            transfer.ask(0, Stamp.initial(0), 0, 0).toBytes());
                    if (Packet.read(new Reader(request), 4) instanceof Fetch fetch) {
                        responder.accept(3, fetch, 0);
                        responder.serve(0);
                        transfer.accept(
                                new Chunk(0, sometimesDamaged(((Chunk) replies.remove()).subtrees())),
                                MemberState.EMPTY,
                                0,
                                0);
                    }
                }
                assertEquals(target.state().bytes(), transfer.result().state().bytes());
                complete++;
            } catch (MalformedException expected) {
                refused++;
            }
        }
        assertTrue(refused > ATTEMPTS / 40 && complete > 0, refused + " were refused, and " + complete + " complete");
    }

    private byte[] sometimesDamaged(byte[] bytes) {
        return random.nextInt(6) > 0 ? bytes : damaged(bytes);
    }

    @Test
    void aDamagedCheckpointNeverYieldsAnotherState() {
        View view = catchUp();
        List<byte[]> fields = new ArrayList<>();
        RecordMap whole = new RecordMap();
        new Records(4).save(new Checkpoint(view, 5, false), whole);
        whole.records.forEach((key, value) -> fields.addAll(List.of(key, value)));
        int refused = 0;
        for (int attempt = 0; attempt < ATTEMPTS / 10; attempt++) {
            List<byte[]> read = new ArrayList<>(fields);
            int field = random.nextInt(4) == 0 ? read.size() - 1 : random.nextInt(read.size());
            read.set(field, damaged(read.get(field)));
            RecordMap records = new RecordMap();
            try {
                for (int i = 0; i < read.size(); i += 2) {
                    records.put(read.get(i), read.get(i + 1));
                }
                assertEquals(view, records.read(cluster).checkpoint().view());
            } catch (MalformedException expected) {
                refused++;
            }
        }
        assertTrue(refused > ATTEMPTS / 20, "only " + refused + " were refused");
    }

    /** Member 3's key seals the damage, so that it gets past the frame's check and into members at work. */
    @Test
    void membersLiveOnWhateverOneOfThemSends() {
        ScriptedCluster victims = new ScriptedCluster(4, Map.of(3, Behaviour.SILENT));
        Frames liar = cluster.frames(3, SimulatedCluster.identity(3));
        victims.world.network.tap((from, to, frame) -> {
            if (to == 3 && FrameDecoder.read(frame, 4) instanceof RoundMessage round) {
                int victim = random.nextInt(3);
                byte[] sealed = liar.seal(victim, twisted(round));
                victims.world.scheduler.execute(() -> victims.host(victim).receive(sealed, 3));
            }
        });
        for (int i = 0; i < 300; i++) {
            victims.write(i % 3, "x", String.valueOf(i));
            assertEquals(String.valueOf(i), victims.read((i + 1) % 3, "x", i % 3));
            // A member that has caught the liar ignores it for a while, and is not being tested then.
            boolean ignored = victims.status(i % 3).peers().get(3).health() == Status.Health.FAULTY;
            victims.pass(ignored ? Bounds.MUTE : 0);
        }
        assertNotNull(victims.status(0).peers().get(3).lastFault());
    }

    /** A correct member's message, damaged, or moved to any round with a damaged message of the agreement. */
    private byte[] twisted(RoundMessage round) {
        if (random.nextInt(8) == 0) {
            return damaged(round.toBytes());
        }
        Writer body = new Writer();
        MessageCodec.write(body, Message.lead(0L), Writer::number);
        Position position = new Position(round.position().epoch(), random.nextInt(1, RoundMessage.second(cluster) + 1));
        byte[] message = random.nextInt(8) == 0 ? damaged(body.toBytes()) : body.toBytes();
        return new RoundMessage(position, round.nonce(), round.vectors(), message).toBytes();
    }
}
