package io.stillframe.oneshot;

import io.stillframe.agreement.Decision;
import io.stillframe.internal.agreement.Agreement;
import io.stillframe.internal.agreement.MessageCodec;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One member's part in one agreement: it encodes and decodes the messages, and records who was late. It has no clock:
 * its driver ends each round. Any thread may call {@link #hear}; the rest is for one thread.
 *
 * <p>A message is its round, the members that its sender has missed so far, and what the algorithm says, if anything.
 */
final class AgreementRun<T> {
    private final SharedParameters<T> parameters;
    private final int me;
    private final T proposal;
    private final Agreement<T> agreement;

    /** This round's messages and the next one's, by round and sender. Guarded by this. */
    private final Map<Integer, Map<Integer, Reader>> inbox = new HashMap<>();

    private volatile int round = 1;

    private final BitSet missed = new BitSet();
    /** For each member, those that say they have missed it. */
    private final Map<Integer, BitSet> missedBy = new HashMap<>();

    AgreementRun(SharedParameters<T> parameters, String instance, int me, Identity identity, T proposal) {
        this.parameters = parameters;
        this.me = me;
        this.agreement = parameters.begin(instance, me, identity, proposal);
        this.proposal = parameters.codec().decode(parameters.codec().encode(proposal));
    }

    /**
     * This round's message to every member, this one included. It is sent even if empty, to show that it is not late.
     */
    byte[] outgoingMessage() {
        Writer out = new Writer().number(round).sized(missed.toByteArray());
        Message<T> message = Objects.requireNonNullElse(agreement.message(me), Message.empty());
        MessageCodec.write(
                out, message, (values, value) -> values.sized(parameters.codec().encode(value)));
        return out.toBytes();
    }

    /**
     * Keeps a sender's first message for this round or the next; throws {@link MalformedException} if it names none.
     */
    synchronized void hear(int sender, Reader message) {
        long its = message.number();
        if (its == round || its == round + 1L) {
            inbox.computeIfAbsent((int) its, first -> new HashMap<>()).putIfAbsent(sender, message);
        }
    }

    /** Ends the round, and gives the decision if that was the last. */
    Optional<Decision<T>> closeRound() {
        int closing = round;
        Map<Integer, Reader> arrived = advance();
        List<@Nullable Message<T>> heard = new ArrayList<>();
        for (int sender = 0; sender < parameters.n(); sender++) {
            Message<T> message = read(sender, arrived.get(sender), closing);
            // After this member's decision, others may send nothing only because they have halted.
            if (message == null && !agreement.decided()) {
                missed.set(sender);
            }
            heard.add(message);
        }
        agreement.close(heard);
        return agreement.halted() ? Optional.of(decision(closing)) : Optional.empty();
    }

    private synchronized Map<Integer, Reader> advance() {
        return Objects.requireNonNullElse(inbox.remove(round++), Map.of());
    }

    private @Nullable Message<T> read(int sender, @Nullable Reader in, int closing) {
        if (in == null) {
            return null;
        }
        try {
            BitSet reportedMissing =
                    BitSet.valueOf(in.sized(parameters.n() / Byte.SIZE + 1)).get(0, parameters.n());
            Message<T> message =
                    MessageCodec.read(in, parameters.n(), values -> value(values, parameters.valueBytes(closing)));
            in.finish();
            if (!agreement.decided()) {
                reportedMissing.stream()
                        .forEach(member -> missedBy.computeIfAbsent(member, first -> new BitSet())
                                .set(sender));
            }
            return message;
        } catch (RuntimeException malformed) {
            return null; // A codec may throw any exception on a faulty member's bytes.
        }
    }

    private T value(Reader in, int mostBytes) {
        T value = Objects.requireNonNull(parameters.codec().decode(in.sized(mostBytes)));
        if (parameters.codec().encode(value).length > mostBytes) {
            throw new MalformedException("a value would be too large to pass on");
        }
        return value;
    }

    private Decision<T> decision(int rounds) {
        Set<Integer> late = missed.stream().boxed().collect(Collectors.toCollection(TreeSet::new));
        missedBy.forEach((member, witnesses) -> {
            if (witnesses.cardinality() > parameters.f()) {
                late.add(member);
            }
        });
        T value = agreement.decision();
        boolean timely = late.size() <= parameters.f()
                && !late.contains(me)
                && agreement.decided()
                && parameters.lattice().leq(proposal, value);
        return new Decision<>(value, timely, late, rounds);
    }
}
