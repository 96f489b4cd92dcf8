package io.stillframe.internal.simulation;

import io.stillframe.internal.trust.PublicKeys;
import io.stillframe.internal.wire.Writer;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/** Public keys that check each signature once, however many simulated members ask. That saves real time only. */
final class RememberingKeys extends PublicKeys {
    private final Map<ByteBuffer, Boolean> answers = new HashMap<>();

    RememberingKeys(PublicKeys keys) {
        super(keys.encoded());
    }

    @Override
    public boolean verify(byte[] message, byte[] signature) {
        ByteBuffer question =
                ByteBuffer.wrap(new Writer().sized(signature).raw(message).toBytes());
        return answers.computeIfAbsent(question, first -> super.verify(message, signature));
    }
}
