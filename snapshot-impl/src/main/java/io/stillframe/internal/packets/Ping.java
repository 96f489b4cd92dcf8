package io.stillframe.internal.packets;

import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.List;

/** Says where the sender is, and what it would like. */
public record Ping(Position position, Wish wish) implements Packet {
    static final int TAG = 1;

    /** What the sender would like. */
    public enum Wish {
        NOTHING,
        /** It has not heard the receiver in this round: say it again. */
        REPEAT,
        /** Its operations are starving: wait for it, even if it is on probation. */
        WAIT
    }

    private static final List<Wish> WISHES = List.of(Wish.NOTHING, Wish.REPEAT, Wish.WAIT);

    static Ping read(Reader in) {
        return new Ping(Position.read(in), WISHES.get(in.below(WISHES.size())));
    }

    @Override
    public void write(Writer out) {
        position.write(out.u8(TAG)).number(WISHES.indexOf(wish));
    }
}
