package io.stillframe.server.internal.cli;

import io.stillframe.internal.config.Certificates;
import io.stillframe.internal.config.HttpSecrets;
import io.stillframe.internal.config.StartupException;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Looks after the certificate that a running member serves: renews the self-signed one, and warns of any that ends. */
final class CertificateWatch {
    private static final System.Logger LOG = System.getLogger(CertificateWatch.class.getName());
    private static final Duration BETWEEN_WARNINGS = Duration.ofDays(1);

    private final HttpSecrets secrets;
    private final String source;
    private final boolean renews;
    private final Consumer<PemKeyCertOptions> serve;
    private String served;
    private Instant nextWarning = Instant.MIN;

    /**
     * Watches the certificate that the server was started with.
     *
     * @param own the file of --tls-cert, if that is where it came from
     */
    CertificateWatch(
            PemKeyCertOptions initial, @Nullable Path own, HttpSecrets secrets, Consumer<PemKeyCertOptions> serve) {
        this.secrets = secrets;
        this.served = initial.getCertValue().toString();
        this.source = Objects.requireNonNullElse(own, secrets.certificateFile()).toString();
        this.renews = own == null && secrets.renews(served);
        this.serve = serve;
    }

    void check(Instant now) {
        if (renews && Certificates.expiryWarning(served, source, now).isPresent()) {
            renew(now);
        }
        if (!now.isBefore(nextWarning)) {
            Certificates.expiryWarning(served, source, now).ifPresent(warning -> {
                nextWarning = now.plus(BETWEEN_WARNINGS);
                LOG.log(
                        Level.WARNING,
                        warning
                                + (renews
                                        ? ": the member renews it 7 days before, and its clients then need the new file"
                                        : ": replace it, and restart the member"));
            });
        }
    }

    private void renew(Instant now) {
        try {
            String certificate = secrets.renewIfDue(now);
            if (!certificate.equals(served)) {
                String key = secrets.keyPem();
                Certificates.check(certificate, key, source);
                serve.accept(new PemKeyCertOptions()
                        .setCertValue(Buffer.buffer(certificate))
                        .setKeyValue(Buffer.buffer(key)));
                served = certificate;
            }
        } catch (StartupException e) {
            LOG.log(Level.WARNING, "the member goes on with its old certificate: " + e.getMessage());
        }
    }
}
