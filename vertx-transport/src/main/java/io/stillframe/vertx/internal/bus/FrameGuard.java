package io.stillframe.vertx.internal.bus;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CorruptedFrameException;
import io.stillframe.Transport;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Lets one kind of event bus message through to Vert.x, and throws at the first sign of any other:
 *
 * <pre>
 * int length of the rest | byte version 2 | byte codec 12, a byte array | byte 0, point to point
 * int length, an address of this member | int 0, no reply address | int length, the sender's number
 * int 4, no headers | int length, the frame
 * </pre>
 *
 * <p>So no other codec ever runs, and every inner length is correct. Only the head is buffered; the frame is passed on
 * without a copy.
 */
final class FrameGuard extends ByteToMessageDecoder {
    private static final int VERSION_CODEC_AND_MODE = 0x02_0c_00;
    private static final int MAX_SENDER_DIGITS = 3;
    /** The head's bytes after its first length, without the address and the sender. */
    private static final int FIXED_BYTES = 3 + 5 * Integer.BYTES;

    private static final int MAX_LENGTH =
            FIXED_BYTES + BusAddress.MAX_LENGTH + MAX_SENDER_DIGITS + Transport.MAX_FRAME_BYTES;

    private final int me;
    private final IntPredicate admitSender;

    private String knownAddress = "";
    private String knownSender = "";
    /** How much of the current message is still to be passed on. */
    private int remaining;

    private boolean broken;

    /** The predicate is asked once, about the sender of the first message. All later ones must name the same. */
    FrameGuard(int me, IntPredicate admitSender) {
        this.me = me;
        this.admitSender = admitSender;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        if (broken) {
            in.skipBytes(in.readableBytes());
            return;
        }
        if (remaining == 0) {
            remaining = checkHead(in.slice());
        }
        if (remaining > 0) {
            int passing = Math.min(remaining, in.readableBytes());
            remaining -= passing;
            out.add(in.readRetainedSlice(passing));
        }
    }

    /** The size of the whole message, or 0 while its head is incomplete. */
    private int checkHead(ByteBuf head) {
        if (!head.isReadable(11)) {
            return 0;
        }
        int length = head.readInt();
        require(length > FIXED_BYTES && length <= MAX_LENGTH, "a wrong length");
        require(head.readMedium() == VERSION_CODEC_AND_MODE, "a message that is not a frame");
        int addressBytes = head.readInt();
        require(addressBytes > 0 && addressBytes <= BusAddress.MAX_LENGTH, "a wrong address length");
        if (!head.isReadable(addressBytes + 8)) {
            return 0;
        }
        checkAddress(head.readString(addressBytes, StandardCharsets.ISO_8859_1));
        require(head.readInt() == 0, "a reply address");
        int senderBytes = head.readInt();
        require(senderBytes > 0 && senderBytes <= MAX_SENDER_DIGITS, "a wrong sender length");
        if (!head.isReadable(senderBytes + 8)) {
            return 0;
        }
        String sender = head.readString(senderBytes, StandardCharsets.ISO_8859_1);
        require(head.readInt() == 4, "headers");
        int frameBytes = head.readInt();
        require(frameBytes >= 0 && frameBytes <= Transport.MAX_FRAME_BYTES, "a frame that is too large");
        require(length == FIXED_BYTES + addressBytes + senderBytes + frameBytes, "lengths that disagree");
        checkSender(sender);
        return Integer.BYTES + length;
    }

    private void checkAddress(String address) {
        if (!address.equals(knownAddress)) {
            require(BusAddress.member(address) == me, "another member's address");
            knownAddress = address;
        }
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
