package io.stillframe.internal.ports;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;

class FreePortsTest {
    @Test
    void aPortIsFreeUntilSomeoneListensOnIt() throws IOException {
        int port = FreePorts.row(1);
        assertTrue(FreePorts.isFree(port));
        try (ServerSocket listener = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            assertFalse(FreePorts.isFree(listener.getLocalPort()));
        }
    }
}
