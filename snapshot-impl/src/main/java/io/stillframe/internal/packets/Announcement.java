package io.stillframe.internal.packets;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Says how far the sender has come with some states of one owner. It replaces the sender's last word on that owner. */
public record Announcement(int owner, Map<Stamp, Stage> stages) implements Packet {
    static final int TAG = 6;

    /** The way of a state into the rounds. Each stage includes those before it. */
    public enum Stage {
        /** The sender holds the state, and serves it. */
        HELD,
        /** It knows that enough members hold the state. */
        READY,
        /** It uses the state in its rounds. */
        ADMITTED
    }

    private static final List<Stage> STAGES = List.of(Stage.values());

    static Announcement read(Reader in, int n) {
        int owner = in.below(n);
        Map<Stamp, Stage> stages = new TreeMap<>();
        for (int count = in.below(Bounds.ANNOUNCED_STATES + 1); count > 0; count--) {
            Stamp stamp = Stamp.read(in, n);
            if (stamp.owner() != owner) {
                throw new MalformedException("an announcement has another owner's stamp");
            }
            stages.put(stamp, STAGES.get(in.below(STAGES.size())));
        }
        return new Announcement(owner, stages);
    }

    @Override
    public void write(Writer out) {
        out.u8(TAG).number(owner).number(stages.size());
        stages.forEach((stamp, stage) -> {
            stamp.write(out);
            out.number(STAGES.indexOf(stage));
        });
    }
}
