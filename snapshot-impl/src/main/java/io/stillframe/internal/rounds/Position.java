package io.stillframe.internal.rounds;

import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;

/** Where a member is. Between epochs it is at round {@link #IDLE} of the next one. */
public record Position(long epoch, int round) {
    public static final int IDLE = 0;

    public boolean isPast(Position other) {
        return epoch != other.epoch ? epoch > other.epoch : round > other.round;
    }

    public static Position read(Reader in) {
        return new Position(readEpoch(in), in.below(1 << 10));
    }

    public static long readEpoch(Reader in) {
        long epoch = in.number();
        if (epoch >= 1L << 62) {
            throw new MalformedException("an epoch is 2^62 or more");
        }
        return epoch;
    }

    public Writer write(Writer out) {
        return out.number(epoch).number(round);
    }
}
