package io.stillframe.server.internal.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;

/** Two members in this process, and a few requests to them. They run until the process ends. */
final class MemberRehearsal {
    private static final int MEMBERS = 2;

    private MemberRehearsal() {}

    static void run() throws IOException, InterruptedException {
        Logs.install();
        List<String> addresses = freeAddresses(2 * MEMBERS);
        for (int i = 0; i < MEMBERS; i++) {
            Rehearsal.run("keygen --dir . --member " + i + " --http " + addresses.get(i) + " --bus "
                    + addresses.get(MEMBERS + i));
        }
        Rehearsal.run("init --dir . --from member-0.card.json member-1.card.json");
        serve("--member 0");
        serve("--member 1 --https");

        // Only a proof shows that no other process has taken the port, so nothing is written before there is one.
        String url = " --url " + addresses.get(0);
        while (!Rehearsal.attempt("scan a --cluster cluster.json --timeout 2s" + url)) {
            Thread.sleep(100);
        }
        for (String command : List.of("update a 1", "scan a", "list", "delete a", "status")) {
            Rehearsal.run(command + url);
        }
    }

    private static void serve(String options) {
        new Thread(() -> {
                    if (!Rehearsal.attempt("serve --dir . " + options)) {
                        CliConventions.exit(1);
                    }
                })
                .start();
    }

    private static List<String> freeAddresses(int count) throws IOException {
        List<ServerSocket> sockets = new ArrayList<>();
        try {
            while (sockets.size() < count) {
                sockets.add(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
            }
            return sockets.stream()
                    .map(socket -> "127.0.0.1:" + socket.getLocalPort())
                    .toList();
        } finally {
            for (ServerSocket socket : sockets) {
                socket.close();
            }
        }
    }
}
