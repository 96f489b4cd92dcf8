package io.stillframe.internal.trust;

import io.stillframe.Transport;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Seals messages into frames that prove their sender to their receiver. Not safe to share between threads.
 *
 * <p>A frame is the format version (one byte), the sender (one byte), the message, and an HMAC-SHA256 of all that. Each
 * direction of each pair has its own key, bound to a context, so a frame cannot be reflected, redirected or moved to
 * another cluster. It can be replayed, which the protocols treat like any duplicate.
 */
public final class Frames {

    public static final int HEADER_BYTES = 2;
    public static final int MAC_BYTES = 32;

    /** A message and the member that it is proved to come from. */
    public record Opened(int sender, int format, Reader message) {}

    private final int format;

    private final int me;
    private final List<Mac> outbound = new ArrayList<>();
    private final List<Mac> inbound = new ArrayList<>();

    /** Seals frames of one format, which says how their messages are written. */
    public Frames(int format, String context, List<PublicKeys> keys, int me, Identity identity) {
        this.format = format;
        this.me = me;
        for (int peer = 0; peer < keys.size(); peer++) {
            Mac shared = hmac(identity.sharedSecret(keys.get(peer)));
            outbound.add(derive(shared, context, me, peer));
            inbound.add(derive(shared, context, peer, me));
        }
    }

    public byte[] seal(int receiver, byte[] message) {
        int end = HEADER_BYTES + message.length;
        byte[] frame = new byte[end + MAC_BYTES];
        frame[0] = (byte) format;
        frame[1] = (byte) me;
        System.arraycopy(message, 0, frame, HEADER_BYTES, message.length);
        System.arraycopy(tag(outbound.get(receiver), frame), 0, frame, end, MAC_BYTES);
        return frame;
    }

    /** The frame's message, or null unless another member sealed it for this one, in this format. */
    public @Nullable Opened open(byte[] frame) {
        Opened opened = openAnyFormat(frame);
        return opened != null && opened.format() == format ? opened : null;
    }

    /** Every format has the same header and HMAC, so that a member can tell who runs another release. */
    public @Nullable Opened openAnyFormat(byte[] frame) {
        int end = frame.length - MAC_BYTES;
        if (end < HEADER_BYTES || frame.length > Transport.MAX_FRAME_BYTES) {
            return null;
        }
        int sender = frame[1] & 0xff;
        if (sender == me || sender >= inbound.size()) {
            return null;
        }
        boolean genuine =
                MessageDigest.isEqual(tag(inbound.get(sender), frame), Arrays.copyOfRange(frame, end, frame.length));
        return genuine ? new Opened(sender, frame[0] & 0xff, new Reader(frame, HEADER_BYTES, end)) : null;
    }

    private static byte[] tag(Mac mac, byte[] frame) {
        mac.update(frame, 0, frame.length - MAC_BYTES);
        return mac.doFinal();
    }

    private static Mac derive(Mac shared, String context, int sender, int receiver) {
        Writer label = new Writer().sized(context.getBytes(StandardCharsets.UTF_8));
        return hmac(shared.doFinal(label.number(sender).number(receiver).toBytes()));
    }

    private static Mac hmac(byte[] key) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
            return mac;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has HmacSHA256", e);
        }
    }
}
