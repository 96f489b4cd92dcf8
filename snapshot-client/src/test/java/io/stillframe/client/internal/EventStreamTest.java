package io.stillframe.client.internal;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class EventStreamTest {
    @Test
    void aRefusalIsReadOnlyUpToALimit() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(503, 0);
                exchange.getResponseBody().write(new byte[2 << 20]);
            }
        });
        server.start();
        try {
            URI url = RawClient.url("http://127.0.0.1:" + server.getAddress().getPort());
            CompletableFuture<Void> watch = new RawClient(url, null, null, RawClient.DEFAULT_TIMEOUT)
                    .watch("/v1/watch", event -> {}, cause -> {});
            String failure = assertThrows(ExecutionException.class, () -> watch.get(1, TimeUnit.MINUTES))
                    .toString();
            assertTrue(failure.contains("larger than 1 MiB"), failure);
        } finally {
            server.stop(0);
        }
    }
}
