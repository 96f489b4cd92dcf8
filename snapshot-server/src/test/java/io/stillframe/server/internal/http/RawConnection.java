package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.vertx.core.json.JsonObject;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One connection, by hand: a library would not send a wrong Host or half a request, nor stop reading. */
final class RawConnection implements AutoCloseable {
    record Answer(int status, Map<String, String> headers, String body) {
        JsonObject json() {
            return new JsonObject(body);
        }

        /** Checks that this is a success, and returns its body. */
        String ok() {
            assertEquals(200, status, body);
            return body.strip();
        }

        /** Checks that this is a problem document that names the cause and says that nothing changed. */
        Answer refused(int expected, String cause) {
            assertEquals(expected, status, body);
            assertEquals("application/problem+json", headers.get("content-type"));
            assertEquals(expected, json().getInteger("status"));
            assertTrue(json().getString("detail").contains(cause), body);
            assertEquals("not-applied", json().getString("outcome"));
            return this;
        }
    }

    private interface Io<T> {
        T run() throws IOException;
    }

    private final Socket socket = new Socket();
    private final InputStream in;
    private boolean bodiless;

    RawConnection(int port) {
        in = io(() -> {
            socket.setReceiveBufferSize(64 << 10);
            socket.setSoTimeout(60_000);
            socket.setTcpNoDelay(true);
            socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            return new BufferedInputStream(socket.getInputStream());
        });
    }

    RawConnection request(String method, String target, String body, String... headers) {
        List<String> lines = new ArrayList<>(List.of(headers));
        if (lines.stream().noneMatch(line -> line.startsWith("Host:"))) {
            lines.add("Host: 127.0.0.1:" + socket.getPort());
        }
        if (body != null) {
            lines.add("Content-Length: " + body.getBytes(UTF_8).length);
        }
        bodiless = method.equals("HEAD");
        return send(method + " " + target + " HTTP/1.1\r\n" + String.join("\r\n", lines) + "\r\n\r\n"
                + (body == null ? "" : body));
    }

    RawConnection send(String text) {
        return send(text.getBytes(UTF_8));
    }

    RawConnection send(byte[] bytes) {
        return io(() -> {
            socket.getOutputStream().write(bytes);
            return this;
        });
    }

    /** The next answer. A chunked body is left for {@link #event}. */
    Answer answer() {
        int status = Integer.parseInt(line().substring(9, 12));
        Map<String, String> headers = new HashMap<>();
        for (String line = line(); !line.isEmpty(); line = line()) {
            String[] halves = line.split(": ", 2);
            headers.put(halves[0].toLowerCase(Locale.ROOT), halves[1]);
        }
        int length = bodiless ? 0 : Integer.parseInt(headers.getOrDefault("content-length", "0"));
        return new Answer(status, headers, new String(io(() -> in.readNBytes(length)), UTF_8));
    }

    /** The next event or comment, or nothing at the end of the stream. */
    String event() {
        StringBuilder event = new StringBuilder();
        while (event.length() < 2 || !event.substring(event.length() - 2).equals("\n\n")) {
            int length = Integer.parseInt(line(), 16);
            event.append(new String(io(() -> in.readNBytes(length)), ISO_8859_1));
            line();
            if (length == 0) {
                break;
            }
        }
        return new String(event.toString().getBytes(ISO_8859_1), UTF_8).strip();
    }

    /** Waits for the server's next action, and tells whether it closed the connection. */
    boolean hungUp() {
        return io(in::read) < 0;
    }

    private String line() {
        return io(() -> {
            StringBuilder line = new StringBuilder();
            for (int c = in.read(); c != '\n'; c = in.read()) {
                if (c < 0) {
                    throw new EOFException();
                }
                line.append((char) c);
            }
            return line.toString().strip();
        });
    }

    @Override
    public void close() {
        io(() -> {
            socket.close();
            return this;
        });
    }

    private static <T> T io(Io<T> step) {
        try {
            return step.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
