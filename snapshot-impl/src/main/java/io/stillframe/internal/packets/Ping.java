package io.stillframe.internal.packets;

import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Says where the sender is, and what it would like.
 *
 * @param condition only in the regular pings
 */
public record Ping(Position position, Wish wish, @Nullable MemberCondition condition) implements Packet {
    static final int TAG = 1;

    /** What the sender would like. */
    public enum Wish {
        NOTHING,
        /** It has not heard the receiver in this round: say it again. */
        REPEAT,
        /** Its operations are starving: wait for it, even if it is on probation. */
        WAIT,
        /** It is still starving, or some members stay epochs apart from it: let all leap to a patient epoch. */
        LEAP
    }

    private static final List<Wish> WISHES = List.of(Wish.NOTHING, Wish.REPEAT, Wish.WAIT, Wish.LEAP);

    private static final List<MemberCondition> CONDITIONS = List.of(MemberCondition.values());

    public Ping(Position position, Wish wish) {
        this(position, wish, null);
    }

    static Ping read(Reader in) {
        return new Ping(
                Position.read(in),
                WISHES.get(in.below(WISHES.size())),
                in.flag() ? CONDITIONS.get(in.below(CONDITIONS.size())) : null);
    }

    @Override
    public void write(Writer out) {
        position.write(out.u8(TAG)).number(WISHES.indexOf(wish)).flag(condition != null);
        if (condition != null) {
            out.number(CONDITIONS.indexOf(condition));
        }
    }
}
