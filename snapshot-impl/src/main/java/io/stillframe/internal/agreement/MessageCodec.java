package io.stillframe.internal.agreement;

import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.gradecast.Signature;
import io.stillframe.internal.gradecast.Signed;
import io.stillframe.internal.gradecast.Tagged;
import io.stillframe.internal.trust.PublicKeys;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A message as bytes: a table of its distinct values, its claims, and its signed claims. A claim is a group, a proposer
 * and an index into the table. A correct member mentions at most n values, in at most n groups.
 */
public final class MessageCodec {
    private MessageCodec() {}

    public static <T> void write(Writer out, Message<T> message, BiConsumer<Writer, T> value) {
        Map<T, Integer> table = new LinkedHashMap<>();
        message.claims().forEach(claim -> table.putIfAbsent(claim.value(), table.size()));
        message.signed().forEach(signed -> table.putIfAbsent(signed.claim().value(), table.size()));
        out.number(table.size());
        table.keySet().forEach(each -> value.accept(out, each));
        out.number(message.claims().size());
        message.claims().forEach(claim -> writeClaim(out, claim, table));
        out.number(message.signed().size());
        for (Signed<T> signed : message.signed()) {
            writeClaim(out, signed.claim(), table);
            out.number(signed.signatures().size());
            signed.signatures().forEach(each -> out.number(each.signer()).raw(each.bytes()));
        }
    }

    /** Throws {@link MalformedException}, and nothing else unless {@code value} does. */
    public static <T> Message<T> read(Reader in, int n, Function<Reader, T> value) {
        List<T> table = readList(in, n, () -> value.apply(in));
        List<Claim<T>> claims = readList(in, n * n, () -> readClaim(in, n, table));
        List<Signed<T>> signed = readList(
                in, n * n, () -> new Signed<>(readClaim(in, n, table), readList(in, n, () -> readSignature(in, n))));
        return new Message<>(claims, signed);
    }

    private static <T> void writeClaim(Writer out, Claim<T> claim, Map<T, Integer> table) {
        out.number(claim.group()).number(claim.proposer()).number(Objects.requireNonNull(table.get(claim.value())));
    }

    private static <T> Claim<T> readClaim(Reader in, int n, List<T> table) {
        return new Claim<>(in.below(n), new Tagged<>(in.below(n), table.get(in.below(table.size()))));
    }

    private static Signature readSignature(Reader in, int n) {
        return new Signature(in.below(n), in.raw(PublicKeys.SIGNATURE_BYTES));
    }

    private static <E> List<E> readList(Reader in, int most, Supplier<E> element) {
        int count = in.below(Math.min(most, in.remaining()) + 1);
        List<E> list = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            list.add(element.get());
        }
        return list;
    }
}
