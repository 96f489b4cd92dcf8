package io.stillframe.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.StillframeException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;

/** The reads of a short command, against a server that sends given bytes. */
class PlainGetTest {
    private final List<String> request = new ArrayList<>();

    @Test
    void sendsTheTokenAndReturnsTheBody() throws IOException {
        assertEquals(
                "{}",
                new String(answered("200 OK\r\nContent-Length: 2\r\n\r\n{}").join(), UTF_8));
        assertEquals("GET /a%2Fb?c HTTP/1.1", request.get(0));
        assertTrue(request.contains("Authorization: Bearer secret"), request::toString);
    }

    @Test
    void aRefusalKeepsItsReasonAndDetail() throws IOException {
        StillframeException refusal = failure(
                answered(
                        "401 No\r\nWWW-Authenticate: Bearer\r\n\r\n{\"outcome\": \"not-applied\", \"detail\": \"wrong token\"}"));
        assertEquals(StillframeException.Reason.UNAUTHORIZED, refusal.reason());
        assertEquals("wrong token", refusal.getMessage());
    }

    @Test
    void followsNoRedirect() throws IOException {
        assertFails("HTTP 302", answered("302 Found\r\nLocation: /other\r\n\r\n"));
    }

    @Test
    void refusesAnAnswerThatIsCutShort() throws IOException {
        assertFails("broke", answered("200 OK\r\nContent-Length: 3\r\n\r\n{}"));
    }

    @Test
    void namesSilenceAndAClosedPort() throws IOException {
        ServerSocket server = listen();
        try (server) {
            assertFails("did not answer in time", get(server, Duration.ofMillis(100)));
        }
        assertFails("the connection was refused", get(server, RawClient.DEFAULT_TIMEOUT));
    }

    private CompletableFuture<byte[]> answered(String answer) throws IOException {
        try (ServerSocket server = listen()) {
            CompletableFuture<byte[]> result = get(server, RawClient.DEFAULT_TIMEOUT);
            try (Socket client = server.accept()) {
                new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8))
                        .lines()
                        .takeWhile(line -> !line.isEmpty())
                        .forEach(request::add);
                client.getOutputStream().write(("HTTP/1.1 " + answer).getBytes(UTF_8));
            }
            return result;
        }
    }

    private static ServerSocket listen() throws IOException {
        ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        server.setSoTimeout(15_000);
        return server;
    }

    private static CompletableFuture<byte[]> get(ServerSocket server, Duration timeout) {
        return new RawClient(RawClient.url("http://127.0.0.1:" + server.getLocalPort()), "secret", null, timeout)
                .shortLived()
                .get("/a%2Fb?c");
    }

    private static void assertFails(String cause, CompletableFuture<byte[]> result) {
        String message = String.valueOf(failure(result).getMessage());
        assertTrue(message.contains(cause), message);
    }

    private static StillframeException failure(CompletableFuture<byte[]> result) {
        return assertInstanceOf(
                StillframeException.class,
                assertThrows(CompletionException.class, result::join).getCause());
    }
}
