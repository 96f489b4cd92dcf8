package io.stillframe.internal.safety;

import io.stillframe.internal.request.Change;
import io.stillframe.internal.trust.PublicKeys;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.List;

/**
 * The signatures that go with endorsements made under a challenge: one for each view, in order.
 *
 * @param time when the sender took the challenge, in milliseconds since 1970
 */
public record Signatures(long time, List<byte[]> ofViews) {
    public static final Signatures NONE = new Signatures(0, List.of());

    public static Signatures read(Reader in, int most) {
        List<byte[]> ofViews = new ArrayList<>();
        for (int count = in.below(most + 1); count > 0; count--) {
            ofViews.add(in.raw(PublicKeys.SIGNATURE_BYTES));
        }
        long time = ofViews.isEmpty() ? 0 : in.number();
        if (time >= Change.VERSION_LIMIT) {
            throw new MalformedException("a time is 2^53 or more");
        }
        return ofViews.isEmpty() ? NONE : new Signatures(time, ofViews);
    }

    public void write(Writer out) {
        out.number(ofViews.size());
        ofViews.forEach(out::raw);
        if (!ofViews.isEmpty()) {
            out.number(time);
        }
    }
}
