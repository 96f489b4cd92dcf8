package io.stillframe.server.internal.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.vertx.core.http.impl.headers.Http1xHeaders;
import java.nio.charset.StandardCharsets;

/**
 * Puts a successful answer that is at hand as a whole into one buffer. Netty's encoder, which gets all others, makes two
 * buffers and three promises for a body of more than about 128 bytes.
 */
final class WholeAnswers extends ChannelOutboundHandlerAdapter {
    private static final String ENCODER = "httpEncoder";
    private static final byte[] STATUS_LINE = "HTTP/1.1 200 OK\r\n".getBytes(StandardCharsets.US_ASCII);
    private static final int LINE_END = '\r' << 8 | '\n';
    /** Enough for the usual headers. The buffer grows for others. */
    private static final int HEAD_BYTES = 320;

    private final ChannelHandlerContext encoder;

    private final ClientConnection connection;
    /** Whether the last message was a small answer. */
    private boolean small;

    private boolean flushDue;

    private WholeAnswers(ChannelHandlerContext encoder, ClientConnection connection) {
        this.encoder = encoder;
        this.connection = connection;
    }

    /** Is called once Vert.x has set up its encoder. */
    static void install(ChannelPipeline pipeline, ClientConnection connection) {
        pipeline.addAfter(ENCODER, null, new WholeAnswers(pipeline.context(ENCODER), connection));
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise written) {
        if (message instanceof FullHttpResponse answer
                && answer.headers() instanceof Http1xHeaders headers
                && isPlain(answer)) {
            ByteBuf body = answer.content();
            ByteBuf bytes = context.alloc().ioBuffer(HEAD_BYTES + body.readableBytes());
            headers.encode(bytes.writeBytes(STATUS_LINE), false);
            bytes.writeShort(LINE_END).writeBytes(body, body.readerIndex(), body.readableBytes());
            small = body.readableBytes() <= HttpLimits.READ_BYTES;
            answer.release();
            // A write from the encoder's context goes to the handler after it.
            var unused = encoder.write(bytes, written);
        } else {
            small = false;
            var unused = context.write(message, written);
        }
    }

    /**
     * An epoch answers many requests. They are all encoded first and sent afterwards, which is faster than changing between
     * the two, and lets the member write to its peers first. An answer made during a read goes at once, as the end of the
     * client's stream may be read next.
     */
    @Override
    public void flush(ChannelHandlerContext context) {
        if (!small || connection.isDelivering()) {
            context.flush();
        } else if (!flushDue) {
            flushDue = true;
            context.executor().execute(() -> connection.answerInTurn(this::flushNow));
        }
    }

    private void flushNow() {
        flushDue = false;
        encoder.flush();
    }

    /** {@link Exchange} never gives the answer to a HEAD a body. */
    private static boolean isPlain(FullHttpResponse answer) {
        return answer.status().equals(HttpResponseStatus.OK)
                && answer.protocolVersion().equals(HttpVersion.HTTP_1_1)
                && answer.headers().contains(HttpHeaderNames.CONTENT_LENGTH);
    }
}
