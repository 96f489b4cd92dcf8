package io.stillframe.internal.safety;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A cluster of four, and views of it that differ only in their clocks. */
final class Views {
    static final List<Identity> IDENTITIES = IntStream.range(0, 4)
            .mapToObj(seed -> Identity.generate(new SplittableRandom(seed)))
            .toList();
    static final Cluster CLUSTER = new Cluster(
            "safety", IDENTITIES.stream().map(Identity::publicKeys).toList(), 1, Algorithm.LOG_F, Limits.DEFAULT);

    static final Stamped WITHOUT_STATE = Stamped.withoutState(new Stamp(3, 9, new Hash(1, 2, 3, 4), new byte[0]));

    private Views() {}

    /** The view in which members 0 and 1 have these timestamps. */
    static View at(long first, long second) {
        return View.initial(4).join(empty(0, first)).join(empty(1, second));
    }

    private static Stamped empty(int owner, long timestamp) {
        return new Stamped(new Stamp(owner, timestamp, Hash.ZERO, new byte[0]), MemberState.EMPTY);
    }
}
