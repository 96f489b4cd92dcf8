package io.stillframe.vertx.internal.bus;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CorruptedFrameException;
import io.stillframe.Transport;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads one kind of event bus message, and throws at the first sign of any other:
 *
 * <pre>
 * int length of the rest | byte version 2 | byte codec 12, a byte array | byte 0, point to point
 * int length, an address of this member | int 0, no reply address | int length, the sender's number
 * int 4, no headers | int length, the frame
 * </pre>
 *
 * <p>It gives each frame straight to the receiver at its address. Vert.x's own delivery would copy the frame several
 * times, not tell which connection it came on, and put it in a queue that a pause cannot stop.
 */
final class FrameGuard extends ByteToMessageDecoder {
    private static final int VERSION_CODEC_AND_MODE = 0x02_0c_00;
    private static final int MAX_SENDER_DIGITS = 3;
    /** The head's bytes after its first length, without the address and the sender. */
    private static final int FIXED_BYTES = 3 + 5 * Integer.BYTES;

    private static final int MAX_LENGTH =
            FIXED_BYTES + BusAddress.MAX_LENGTH + MAX_SENDER_DIGITS + Transport.MAX_FRAME_BYTES;

    /** A frame's array grows as its bytes arrive, so that a head alone cannot make this member allocate 8 MiB. */
    static final int FIRST_ARRAY_BYTES = 64 << 10;

    private final int me;
    private final ReadGate gate;
    private final Map<String, ObjIntConsumer<byte[]>> receivers;
    private final IntPredicate admitSender;

    private String knownSender = "";
    private String address = "";
    private int frameBytes;
    /** How much of the current frame is still to come. */
    private int remaining;
    /** Null between frames, and while a frame with no receiver is skipped. */
    private byte @Nullable [] frame;

    private boolean broken;

    /** The predicate is asked once, about the sender of the first message. All later ones must name the same. */
    FrameGuard(int me, ReadGate gate, Map<String, ObjIntConsumer<byte[]>> receivers, IntPredicate admitSender) {
        this.me = me;
        this.gate = gate;
        this.receivers = receivers;
        this.admitSender = admitSender;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        if (broken || !context.channel().isOpen()) {
            in.skipBytes(in.readableBytes());
        } else if (!gate.isPaused() && (remaining > 0 || beginFrame(in))) {
            readFrame(in);
        }
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext context) {
        if (frame != null) {
            link().chargeUndelivered(frame.length);
            frame = null;
        }
    }

    private boolean beginFrame(ByteBuf in) {
        int start = in.readerIndex();
        // The first head admits the connection, perhaps as a member that is paused.
        if (!readHead(in) || gate.isPaused()) {
            in.readerIndex(start);
            return false;
        }
        remaining = frameBytes;
        if (receivers.containsKey(address)) {
            frame = new byte[Math.min(frameBytes, FIRST_ARRAY_BYTES)];
        } else {
            link().chargeUndelivered(frameBytes);
        }
        return true;
    }

    private void readFrame(ByteBuf in) {
        int filled = frameBytes - remaining;
        int count = Math.min(remaining, in.readableBytes());
        remaining -= count;
        if (frame == null) {
            in.skipBytes(count);
            return;
        }
        if (filled + count > frame.length) {
            frame = Arrays.copyOf(frame, Math.min(frameBytes, 4 * (filled + count)));
        }
        in.readBytes(frame, filled, count);
        if (remaining == 0) {
            byte[] whole = frame;
            frame = null;
            deliver(whole);
        }
    }

    private void deliver(byte[] whole) {
        ObjIntConsumer<byte[]> receiver = receivers.get(address);
        if (receiver != null) {
            link().creditDelivered();
            receiver.accept(whole, link().member());
        }
    }

    private Link link() {
        return Objects.requireNonNull(gate.link(), "a frame begins only on an admitted connection");
    }

    /** False while the head is incomplete. */
    private boolean readHead(ByteBuf head) {
        if (!head.isReadable(11)) {
            return false;
        }
        int length = head.readInt();
        require(length > FIXED_BYTES && length <= MAX_LENGTH, "a wrong length");
        require(head.readMedium() == VERSION_CODEC_AND_MODE, "a message that is not a frame");
        int addressBytes = head.readInt();
        require(addressBytes > 0 && addressBytes <= BusAddress.MAX_LENGTH, "a wrong address length");
        if (!head.isReadable(addressBytes + 8)) {
            return false;
        }
        address =
                head.readCharSequence(addressBytes, StandardCharsets.ISO_8859_1).toString();
        // The pattern runs only for a frame with no receiver, which the link is charged for.
        require(receivers.containsKey(address) || BusAddress.member(address) == me, "another member's address");
        require(head.readInt() == 0, "a reply address");
        int senderBytes = head.readInt();
        require(senderBytes > 0 && senderBytes <= MAX_SENDER_DIGITS, "a wrong sender length");
        if (!head.isReadable(senderBytes + 8)) {
            return false;
        }
        String sender =
                head.readCharSequence(senderBytes, StandardCharsets.ISO_8859_1).toString();
        require(head.readInt() == 4, "headers");
        frameBytes = head.readInt();
        require(frameBytes >= 0 && frameBytes <= Transport.MAX_FRAME_BYTES, "a frame that is too large");
        require(length == FIXED_BYTES + addressBytes + senderBytes + frameBytes, "lengths that disagree");
        checkSender(sender);
        return true;
    }

    private void checkSender(String sender) {
        if (!sender.equals(knownSender)) {
            boolean first = knownSender.isEmpty() && sender.matches("[0-9]+");
            require(first && admitSender.test(Integer.parseInt(sender)), "a wrong sender");
            knownSender = sender;
        }
    }

    private void require(boolean legal, String otherwise) {
        if (!legal) {
            broken = true;
            throw new CorruptedFrameException(otherwise);
        }
    }
}
