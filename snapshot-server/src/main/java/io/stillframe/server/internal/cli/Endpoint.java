package io.stillframe.server.internal.cli;

import io.stillframe.Stillframe;
import io.stillframe.client.HttpStillframe;
import io.stillframe.client.internal.RawClient;
import io.stillframe.client.internal.TrustedCertificates;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * One member as a client reaches it.
 *
 * @param certificate the only one to trust, or null for those of the JDK
 */
public record Endpoint(
        URI url, @Nullable String token, @Nullable Path certificate, Duration timeout) {
    public boolean tls() {
        return url.getScheme().equalsIgnoreCase("https");
    }

    public int port() {
        return url.getPort() >= 0 ? url.getPort() : tls() ? 443 : 80;
    }

    public RawClient raw() {
        return new RawClient(
                url, token, certificate == null ? null : TrustedCertificates.only(certificate, url), timeout);
    }

    public Stillframe connect() {
        return builder().build();
    }

    HttpStillframe builder() {
        HttpStillframe builder = HttpStillframe.at(url.toString()).timeout(timeout);
        builder = token == null ? builder : builder.token(token);
        return certificate == null ? builder : builder.trust(certificate);
    }

    /** Leaves the token out. */
    @Override
    public String toString() {
        return url.toString();
    }
}
