package io.stillframe.internal.transfer;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Difference;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.trust.Limits;
import java.util.concurrent.FutureTask;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A liar chooses its names, and so how deep its tree is. No thread's stack may depend on that. */
class DeepTreeTest {
    private static Stamped comb(long version) {
        MemberState state = MemberState.EMPTY;
        for (int length = 0; length < Names.MAX_LENGTH; length++) {
            // Each of these first differs from 'o' in another bit.
            for (char last : ".Ogkmnp".toCharArray()) {
                state = state.with(new Leaf("o".repeat(length) + last, version, new byte[] {'1'}));
            }
        }
        return new Stamped(new Stamp(0, version, state.hash(), new byte[64]), state);
    }

    private static long exercise() {
        Stamped base = comb(1);
        Stamped target = comb(2);
        StateAssembler assembler = new StateAssembler(target.stamp(), base.state(), Limits.DEFAULT);
        while (!assembler.complete()) {
            Fetch fetch = new Fetch(0, true, target.stamp(), base.stamp(), assembler.wants());
            assembler.accept(
                    Subtrees.cut(target.state(), base.state(), fetch, 1 << 20).bytes(), base.state(), 1 << 20);
        }
        MemberState applied = Delta.apply(base, Delta.between(base, target.state()), Limits.DEFAULT, Long.MAX_VALUE)
                .state();
        assertEquals(assembler.result().state().hash(), applied.hash());
        return Difference.between(applied.without("o".repeat(199) + "n"), MemberState.EMPTY, Long.MAX_VALUE)
                .removedBytes();
    }

    @Test
    void theDeepestTreeFitsHalfOfAnOrdinaryStack() throws Exception {
        FutureTask<Long> task = new FutureTask<>(
                () -> LongStream.range(0, 30).map(warming -> exercise()).sum());
        new Thread(null, task, "small-stack", 512 << 10).start();
        assertEquals(30 * (7 * 200 - 1), task.get());
    }
}
