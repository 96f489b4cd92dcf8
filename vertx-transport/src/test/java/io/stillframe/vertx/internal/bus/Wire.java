package io.stillframe.vertx.internal.bus;

import io.vertx.core.eventbus.MessageCodec;
import io.vertx.core.eventbus.impl.CodecManager;
import io.vertx.core.eventbus.impl.clustered.ClusteredMessage;

/** Event bus messages as Vert.x itself writes them. */
final class Wire {
    private Wire() {}

    static byte[] frame(int sender, int receiver, byte[] frame) {
        return bytes(message(String.valueOf(sender), BusAddress.of("test", receiver), frame));
    }

    @SuppressWarnings("unchecked")
    static ClusteredMessage<Object, Object> message(String sender, String address, Object body) {
        MessageCodec<Object, Object> codec = new CodecManager().lookupCodec(body, null, false);
        return new ClusteredMessage<>(sender, address, null, body, codec, true, null);
    }

    static byte[] bytes(ClusteredMessage<?, ?> message) {
        return message.encodeToWire().getBytes();
    }
}
