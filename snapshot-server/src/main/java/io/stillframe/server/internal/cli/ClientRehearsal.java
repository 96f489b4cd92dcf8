package io.stillframe.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import io.stillframe.Snapshots;
import io.stillframe.internal.typed.TypedStillframe;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.TreeMap;

/** The short commands, against a server with one answer. A real member would make their archive large and slow to map. */
final class ClientRehearsal {
    /** Has the fields of a scan, a receipt and a status. */
    private static final byte[] ANSWER = """
            {"member": 0, "version": 1, "clock": [1], "canLose": 1, "members": [{"member": 0, "workMillis": 1}],
             "objects": [{"object": "a", "segments": [{"member": 0, "version": 1, "value": "a"}, {"member": 1}]}]}
            """.getBytes(UTF_8);

    private ClientRehearsal() {}

    static void run() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(200, ANSWER.length);
                exchange.getResponseBody().write(ANSWER);
            }
        });
        server.start();
        String address = "127.0.0.1:" + server.getAddress().getPort();
        for (String command : List.of(
                "scan a",
                "scan a --value",
                "scan --prefix a --json",
                "list",
                "update a 1",
                "update a --text a --json",
                "delete a",
                "status",
                "status --json")) {
            Rehearsal.run(command + " --url " + address);
        }
        Rehearsal.run("--help");
        // This fails, but only after it has loaded most of TLS.
        Rehearsal.attempt("status --timeout 100ms --url https://" + address);
        // What prints the objects of a proof.
        TypedStillframe.read(new Snapshots<>(List.of(), new TreeMap<>()), Object.class);
        server.stop(0);
    }
}
