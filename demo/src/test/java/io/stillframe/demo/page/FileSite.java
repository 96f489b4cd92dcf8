package io.stillframe.demo.page;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Map;

/** A web server that is no member. It has the page's files, and an empty page at any other path. */
final class FileSite implements AutoCloseable {
    private static final Map<String, String> TYPES =
            Map.of("js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

    private final HttpServer server;

    FileSite() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            String path = exchange.getRequestURI().getPath();
            String type = TYPES.getOrDefault(path.substring(path.lastIndexOf('.') + 1), "text/html");
            try (exchange;
                    InputStream file = FileSite.class.getResourceAsStream("/io/stillframe/server/page" + path)) {
                exchange.getResponseHeaders().set("content-type", type);
                exchange.sendResponseHeaders(200, 0);
                if (file != null && !path.endsWith("/")) {
                    file.transferTo(exchange.getResponseBody());
                }
            }
        });
        server.start();
    }

    URI url(String host, String path) {
        return URI.create("http://" + host + ":" + server.getAddress().getPort() + path);
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
