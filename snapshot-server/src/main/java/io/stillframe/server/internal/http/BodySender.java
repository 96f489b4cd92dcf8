package io.stillframe.server.internal.http;

import io.stillframe.server.internal.http.LoopShare.ClientLane;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;

/** Writes each piece of a body once the socket has taken the one before, within the clients' share of the loop. */
final class BodySender {
    private static final int SMALL_PIECE_BYTES = 16 << 10;

    private final ResponseBody body;
    private final HttpServerResponse response;
    private final ClientConnection connection;
    private final Connections connections;
    private final Promise<Void> written = Promise.promise();
    private int part;
    private int offset;

    private BodySender(
            ResponseBody body, HttpServerResponse response, ClientConnection connection, Connections connections) {
        this.body = body;
        this.response = response;
        this.connection = connection;
        this.connections = connections;
    }

    static Future<Void> send(
            ResponseBody body, HttpServerResponse response, ClientConnection connection, Connections connections) {
        if (body.size() <= SMALL_PIECE_BYTES) {
            return response.write(body.whole());
        }
        BodySender sender = new BodySender(body, response, connection, connections);
        connections.countStreaming(1);
        sender.writePiece();
        return sender.written.future().andThen(done -> connections.countStreaming(-1));
    }

    private void writePiece() {
        if (!connection.isOpen()) {
            written.fail("the connection is closed");
            return;
        }
        connection.shrinkIfCrowded();
        int size = connections.crowded() ? SMALL_PIECE_BYTES : HttpLimits.PIECE_BYTES;
        Buffer piece = Buffer.buffer(size);
        List<byte[]> parts = body.parts();
        while (part < parts.size() && piece.length() < size) {
            byte[] bytes = parts.get(part);
            int length = Math.min(bytes.length - offset, size - piece.length());
            piece.appendBytes(bytes, offset, length);
            offset += length;
            if (offset == bytes.length) {
                part++;
                offset = 0;
            }
        }
        response.write(piece).onFailure(written::fail).onSuccess(taken -> {
            if (part == parts.size()) {
                written.complete();
            } else {
                connections.share().later(connection.lane(ClientLane.STREAMS), this::writePiece);
            }
        });
    }
}
