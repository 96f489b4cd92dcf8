package io.stillframe.vertx.internal.bus;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslHandler;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * TLS that limits its overhead: handshake messages, key updates, session tickets and padding. These cost work and
 * produce no data, so no later handler can see them. A connection with a {@link Link} is charged for them. Any other
 * has a fixed amount, and then fails.
 */
final class MeteredSslHandler extends SslHandler {
    /** A handshake takes under half of this. */
    static final int MAX_OVERHEAD_BYTES = 8 << 10;

    private static final int HEADER_BYTES = 5;
    /** The JDK adds 38 bytes to the data in a record. */
    private static final int FREE_BYTES_PER_RECORD = 64;

    private final @Nullable ReadGate gate;

    private int overheadLeft = MAX_OVERHEAD_BYTES;
    private int dataBytes;

    /** The gate is null on a connection that this member opened. */
    MeteredSslHandler(SSLEngine engine, @Nullable ReadGate gate) {
        super(engine);
        this.gate = gate;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) throws Exception {
        context.pipeline().addAfter(context.name(), null, new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext next, Object data) {
                dataBytes += ((ByteBuf) data).readableBytes();
                next.fireChannelRead(data);
            }
        });
        super.handlerAdded(context);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) throws Exception {
        if (!((ByteBuf) message).isReadable()) {
            // A pause has ended, and the next decoder may have kept bytes too.
            context.fireChannelRead(message);
        }
        super.channelRead(context, message);
    }

    /** With the JDK's engine, Netty decodes one record in each call. */
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) throws SSLException {
        if (!context.channel().isOpen()) {
            in.skipBytes(in.readableBytes());
            return;
        }
        if (!in.isReadable(HEADER_BYTES) || (gate != null && gate.isPaused())) {
            return;
        }
        Link link = gate == null ? null : gate.link();
        int start = in.readerIndex();
        if (link == null && HEADER_BYTES + in.getUnsignedShort(start + 3) > overheadLeft) {
            in.skipBytes(in.readableBytes());
            throw new SSLException("too many TLS bytes that carry no data");
        }
        dataBytes = 0;
        try {
            super.decode(context, in, out);
        } finally {
            // Also after a failure, as a record can hold many key updates and then an error.
            charge(link, in.readerIndex() - start);
        }
    }

    private void charge(@Nullable Link link, int recordBytes) {
        int overhead = dataBytes == 0 ? recordBytes : Math.max(0, recordBytes - dataBytes - FREE_BYTES_PER_RECORD);
        if (link == null) {
            overheadLeft -= overhead;
        } else if (overhead > 0) {
            link.chargeTlsOverhead(overhead);
        } else if (recordBytes > 0) {
            link.chargePiece(recordBytes);
        }
    }
}
