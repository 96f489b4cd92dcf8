package io.stillframe.server.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.config.Address;
import io.stillframe.internal.config.Card;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.HttpSecrets;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.config.Setup;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertificateWatchTest {
    private static final Logger LOG = Logger.getLogger(CertificateWatch.class.getName());
    private final List<String> warnings = new ArrayList<>();
    private final List<PemKeyCertOptions> swapped = new ArrayList<>();
    private HttpSecrets secrets;

    @BeforeEach
    void init(@TempDir Path dir) {
        secrets = MemberDirectory.open(dir, Setup.init(dir, 1, 7400, Algorithm.LOG_F), 0)
                .http();
        LOG.setFilter(event -> !warnings.add(event.getMessage()));
    }

    @AfterEach
    void stopListening() {
        LOG.setFilter(null);
    }

    @Test
    void theSelfSignedCertificateIsSwappedOnce() throws IOException {
        CertificateWatch watch = watch(issueDaysAgo(820), null);
        watch.check(Instant.now().minus(Duration.ofDays(5)));
        assertEquals(List.of(), swapped);
        assertTrue(warnings.remove(0).contains("the member renews it"));

        watch.check(Instant.now());
        watch.check(Instant.now());

        assertEquals(1, swapped.size());
        assertEquals(
                Files.readString(secrets.certificateFile()),
                swapped.get(0).getCertValue().toString());
        assertEquals(List.of(), warnings);
    }

    @Test
    void aDamagedFileIsNotServed() throws IOException {
        CertificateWatch watch = watch(issueDaysAgo(820), null);
        Files.writeString(secrets.certificateFile(), "oops");
        watch.check(Instant.now());

        assertEquals(List.of(), swapped);
        assertTrue(warnings.get(0).contains("goes on with its old certificate"));
    }

    @Test
    void anOperatorsCertificateGetsOneWarningADay() {
        CertificateWatch watch = watch(secrets.certificatePem(), Path.of("mine.pem"));
        Instant start = Instant.now().plus(Duration.ofDays(780));
        for (int hour = 0; hour < 46 * 24; hour += 6) {
            watch.check(start.plus(Duration.ofHours(hour)));
        }

        assertEquals(32, warnings.size());
        assertTrue(warnings.get(31).startsWith("mine.pem: the certificate expired"), warnings.get(31));
        assertEquals(List.of(), swapped);
    }

    /** A renewal dates the certificate from the time that it is given, and a new host always causes one. */
    private String issueDaysAgo(int days) {
        Path dir = secrets.keyFile().getParent().getParent();
        ClusterFile file = ClusterFile.read(dir);
        Card old = file.member(0);
        Card moved = new Card(0, old.keys(), old.bus(), Address.parse("elsewhere:7400"));
        return MemberDirectory.open(dir, new ClusterFile(file.cluster(), file.delta(), List.of(moved)), 0)
                .http()
                .renewIfDue(Instant.now().minus(Duration.ofDays(days)));
    }

    private CertificateWatch watch(String served, Path own) {
        return new CertificateWatch(
                new PemKeyCertOptions().setCertValue(Buffer.buffer(served)), own, secrets, swapped::add);
    }
}
