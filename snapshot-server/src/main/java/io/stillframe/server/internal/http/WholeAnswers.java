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

    private WholeAnswers(ChannelHandlerContext encoder) {
        this.encoder = encoder;
    }

    /** Is called once Vert.x has set up its encoder. */
    static void install(ChannelPipeline pipeline) {
        pipeline.addAfter(ENCODER, null, new WholeAnswers(pipeline.context(ENCODER)));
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
            answer.release();
            // A write from the encoder's context goes to the handler after it.
            var unused = encoder.write(bytes, written);
        } else {
            var unused = context.write(message, written);
        }
    }

    /** {@link Exchange} never gives the answer to a HEAD a body. */
    private static boolean isPlain(FullHttpResponse answer) {
        return answer.status().equals(HttpResponseStatus.OK)
                && answer.protocolVersion().equals(HttpVersion.HTTP_1_1)
                && answer.headers().contains(HttpHeaderNames.CONTENT_LENGTH);
    }
}
