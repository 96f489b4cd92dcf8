package io.stillframe.internal.state;

import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import org.jspecify.annotations.Nullable;

/** A verified stamp with the state that it names. Two are equal when their stamps are. */
public record Stamped(Stamp stamp, MemberState state) {
    public static Stamped initial(int owner) {
        return new Stamped(Stamp.initial(owner), MemberState.EMPTY);
    }

    /**
     * A stamp without its state. It may take part in an agreement, which only compares and joins stamps, but a view that
     * has it must never be endorsed or certified.
     */
    public static Stamped withoutState(Stamp stamp) {
        return new Stamped(stamp, MemberState.EMPTY);
    }

    public boolean hasState() {
        return state.root() != null || stamp.hash().equals(Hash.ZERO);
    }

    /** Pairs a stamp with a state that a peer supplied; throws {@link MalformedException} unless it is legal. */
    public static Stamped checked(Stamp stamp, MemberState state, Limits limits) {
        if (state.bytes() > limits.stateBytes()) {
            throw new MalformedException("a state is over the quota");
        }
        if (state.newest() > stamp.timestamp()) {
            throw new MalformedException("a segment is newer than its stamp");
        }
        if (!state.hash().equals(stamp.hash())) {
            throw new MalformedException("a state does not match its stamp");
        }
        return new Stamped(stamp, state);
    }

    public long timestamp() {
        return stamp.timestamp();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Stamped stamped && stamp.equals(stamped.stamp);
    }

    @Override
    public int hashCode() {
        return stamp.hashCode();
    }
}
