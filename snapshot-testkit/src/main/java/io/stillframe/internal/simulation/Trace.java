package io.stillframe.internal.simulation;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.ProposalDigest;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.packets.Terms;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.wire.MalformedException;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The events of a run, one to a line. No line is built unless there is a reader. */
record Trace(Scheduler scheduler, int n, @Nullable Consumer<String> reader) {
    void note(Supplier<String> event) {
        if (reader != null) {
            reader.accept(String.format(Locale.ROOT, "%10.6f  %s", scheduler.now() / 1e9, event.get()));
        }
    }

    void delivered(int from, int to, byte[] frame) {
        note(() -> "  " + from + " > " + to + "  " + describe(frame));
    }

    private String describe(byte[] frame) {
        Packet packet;
        try {
            packet = FrameDecoder.read(frame, n);
        } catch (MalformedException e) {
            return frame.length + " malformed bytes";
        }
        if (packet instanceof RoundMessage round) {
            return describe(round.position()) + " nonce " + Long.remainderUnsigned(round.nonce(), 1000) + " "
                    + round.vectors() + (round.body().length == 0 ? "" : " and " + round.body().length + " bytes");
        } else if (packet instanceof ProposalDigest digest) {
            return describe(digest.position()) + " nonce " + Long.remainderUnsigned(digest.nonce(), 1000) + " digest "
                    + digest.digest().toString().substring(0, 6);
        } else if (packet instanceof OfferReply reply) {
            return (reply.endorsed() ? "endorses" : "refuses") + " an offer";
        } else if (packet instanceof Ping ping) {
            return "ping at " + describe(ping.position()) + (ping.wish() == Ping.Wish.NOTHING ? "" : " " + ping.wish());
        } else if (packet instanceof Fetch fetch) {
            return "fetch " + fetch.wants().size() + " subtrees of " + fetch.target();
        }
        if (packet instanceof Announcement announcement) {
            return "announces " + announcement.stages();
        }
        if (packet instanceof Terms) {
            return "its terms";
        }
        return "chunk of " + ((Chunk) packet).subtrees().length + " bytes";
    }

    private static String describe(Position position) {
        return "epoch " + position.epoch() + " round " + position.round();
    }
}
