package io.stillframe.server.internal.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.vertx.core.Handler;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows the requests of one connection, from the HTTP decoder until they are answered. */
final class ClientRequests extends ChannelInboundHandlerAdapter {
    /** About what a decoded request takes, beyond its text. */
    private static final int REQUEST_BYTES = 1 << 10;

    private final Channel channel;
    private final Runnable onIdle;
    /** The size of each request that is decoded and waits behind another. */
    private final Queue<Integer> pipelined = new ArrayDeque<>(2);

    private final List<Runnable> atEnd = new ArrayList<>(2);

    private final Handler<Void> onAnswered = sent -> end();

    private int undecodedBytes;
    /** What is still to come of a body whose length was announced. */
    private long bodyBytes;

    /** The requests that are decoded and not answered, and those among them that have begun. */
    private int unanswered;

    private int begun;
    /** Whether the request that is beginning has just been decoded, so that Vert.x has none of its body. */
    private boolean bodyUntouched;

    private @Nullable Consumer<ByteBuf> bodyReader;
    private boolean bodyUnwanted;
    private boolean answeredBefore;
    private long pipelinedBytes;

    ClientRequests(Channel channel, Runnable onIdle) {
        this.channel = channel;
        this.onIdle = onIdle;
    }

    /** Notes bytes that go to the decoder. */
    void countUndecoded(int bytes) {
        undecodedBytes += bytes;
    }

    /** The memory of the requests that have been read and have not begun. */
    long waitingBytes() {
        return undecodedBytes + pipelinedBytes;
    }

    long bodyBytes() {
        return bodyBytes;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object decoded) {
        undecodedBytes = 0;
        if (decoded instanceof HttpRequest request) {
            decodedHead(context, request);
        } else {
            decodedContent(context, (HttpContent) decoded);
        }
    }

    private void decodedHead(ChannelHandlerContext next, HttpRequest request) {
        bodyBytes = request.decoderResult().isSuccess() ? HttpUtil.getContentLength(request, 0L) : 0;
        bodyUnwanted = false;
        bodyReader = null;
        bodyUntouched = unanswered++ == 0;
        if (!bodyUntouched) {
            int bytes = sizeOf(request);
            pipelined.add(bytes);
            pipelinedBytes += bytes;
        }
        next.fireChannelRead(request);
        bodyUntouched = false;
    }

    private static int sizeOf(HttpRequest request) {
        int bytes = REQUEST_BYTES + request.uri().length();
        for (var headers = request.headers().iteratorCharSequence(); headers.hasNext(); ) {
            var header = headers.next();
            bytes += 64 + header.getKey().length() + header.getValue().length();
        }
        return bytes;
    }

    private void decodedContent(ChannelHandlerContext next, HttpContent content) {
        bodyBytes -= content.content().readableBytes();
        Consumer<ByteBuf> reader = bodyReader;
        if ((reader == null && !bodyUnwanted) || !content.decoderResult().isSuccess()) {
            next.fireChannelRead(content);
            return;
        }
        try {
            if (reader != null) {
                reader.accept(content.content());
            }
        } finally {
            content.release();
        }
        if (content instanceof LastHttpContent) {
            bodyReader = null;
            next.fireChannelRead(LastHttpContent.EMPTY_LAST_CONTENT);
        }
    }

    void begin() {
        // Vert.x begins a pipelined request before it tells that the one before is answered.
        if (begun++ > 0) {
            finish();
        }
        if (!pipelined.isEmpty()) {
            pipelinedBytes -= pipelined.remove();
        }
    }

    /** What to call when the whole answer to a request has been handed to the socket. */
    Handler<Void> onAnswered() {
        return onAnswered;
    }

    /**
     * Lends the pieces of the current request's body to a reader, which saves Vert.x a queue and a copy. It does nothing
     * for a request that has waited behind another, as Vert.x may have some pieces already.
     */
    void readBody(Consumer<ByteBuf> reader) {
        if (bodyUntouched) {
            bodyReader = reader;
        }
    }

    /** Runs a task once the current request is answered, or the connection is closed. */
    void atEnd(Runnable task) {
        if (channel.isOpen()) {
            atEnd.add(task);
        } else {
            task.run();
        }
    }

    /** Whether no request has been answered on it yet. */
    boolean isNew() {
        return !answeredBefore;
    }

    /** Drops the rest of a refused body before Vert.x copies it, unless it is too long or may be a later request's. */
    void skipBody() {
        bodyReader = null;
        bodyUnwanted = pipelined.isEmpty() && bodyBytes > 0 && bodyBytes <= HttpLimits.DISCARDED_BYTES;
    }

    private void end() {
        unanswered--;
        if (--begun == 0) {
            finish();
        }
    }

    /** Ends the current request, as it is answered or the connection is closed. */
    void finish() {
        answeredBefore = true;
        onIdle.run();
        while (!atEnd.isEmpty()) {
            atEnd.remove(atEnd.size() - 1).run();
        }
    }
}
