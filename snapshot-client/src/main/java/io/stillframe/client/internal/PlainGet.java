package io.stillframe.client.internal;

import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.http.HttpConnectTimeoutException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A GET of an http URL through {@link HttpURLConnection}, which starts in a fraction of the time that the JDK's newer
 * client takes. It needs a thread for each request, and may repeat one, so it serves only the reads of short commands.
 */
final class PlainGet implements Runnable {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Answer(int status, byte[] body) {}

    private final URI url;
    private final @Nullable String token;
    private final Duration timeout;
    private final CompletableFuture<Answer> answer = new CompletableFuture<>();

    private PlainGet(URI url, @Nullable String token, Duration timeout) {
        this.url = url;
        this.token = token;
        this.timeout = timeout;
    }

    static CompletableFuture<Answer> send(URI url, @Nullable String token, Duration timeout) {
        PlainGet get = new PlainGet(url, token, timeout);
        Thread thread = new Thread(get, "stillframe-get");
        thread.setDaemon(true);
        thread.start();
        // The connection's own timeout is for each read, so it would not end an answer that trickles.
        return get.answer.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public void run() {
        try {
            answer.complete(read(connect()));
        } catch (IOException | RuntimeException failure) {
            answer.completeExceptionally(failure);
        }
    }

    private HttpURLConnection connect() throws IOException {
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout((int) Math.max(1, timeout.toMillis() / 2));
        connection.setReadTimeout((int) timeout.toMillis());
        // Its default asks for HTML.
        connection.setRequestProperty("Accept", "*/*");
        if (token != null) {
            connection.setRequestProperty("Authorization", "Bearer " + token);
        }
        try {
            connection.connect();
        } catch (SocketTimeoutException e) {
            throw new HttpConnectTimeoutException(e.getMessage());
        } catch (SocketException e) {
            throw new ConnectException(e.getMessage());
        }
        return connection;
    }

    private static Answer read(HttpURLConnection connection) throws IOException {
        int status = connection.getResponseCode();
        try (InputStream in = status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
            byte[] body = in == null ? new byte[0] : in.readNBytes(BoundedBody.MAX_BYTES + 1);
            if (body.length > BoundedBody.MAX_BYTES) {
                throw BoundedBody.largerThan(BoundedBody.MAX_BYTES);
            }
            if (body.length < connection.getContentLengthLong()) {
                throw new IOException("the answer is cut short");
            }
            return new Answer(status, body);
        }
    }
}
