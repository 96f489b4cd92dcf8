package io.stillframe.server.internal.http;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.internal.backup.BackupReader;
import java.io.IOException;
import java.net.URI;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class BackupRoutesTest {
    @Test
    void readersThatStallHoldUpNoWriteAndOnlyAFewRunAtOnce() throws IOException {
        try (ServerFixture fixture = new ServerFixture().start()) {
            // More than the sockets' buffers take.
            for (int i = 0; i < 12; i++) {
                fixture.put("x" + i, '"' + "x".repeat(1_000_000) + '"').ok();
            }
            try (RawConnection first = fixture.connect();
                    RawConnection second = fixture.connect()) {
                first.request("GET", "/v1/backup", null).answer().ok();
                second.request("GET", "/v1/backup", null).answer().ok();
                fixture.get("/v1/backup").refused(429, "2 backups already");
                fixture.put("later", "1").ok();
            }
            Awaitility.await().until(() -> {
                try (RawConnection wire = fixture.connect()) {
                    return wire.request("HEAD", "/v1/backup", null).answer().status() == 200;
                }
            });
            try (BackupReader backup = new BackupReader(
                    "it", URI.create(fixture.url() + "/v1/backup").toURL().openStream())) {
                assertEquals(13, backup.read((owner, segment) -> {}).get(0).segments());
            }
        }
    }
}
