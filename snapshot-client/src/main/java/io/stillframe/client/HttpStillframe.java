package io.stillframe.client;

import io.stillframe.Stillframe;
import io.stillframe.client.internal.HttpBackend;
import io.stillframe.client.internal.RawClient;
import io.stillframe.client.internal.TrustedCertificates;
import io.stillframe.internal.typed.TypedStillframe;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link Stillframe} that talks to one member over HTTP.
 *
 * <pre>{@code
 * Stillframe stillframe = HttpStillframe.at("http://127.0.0.1:7400").build();
 * }</pre>
 *
 * <p>The client never switches to another member, since that would write different segments, and never repeats a write
 * by itself. A write whose connection breaks or times out fails with {@link
 * io.stillframe.StillframeException.Outcome#UNKNOWN} unless it cannot have been sent. Share one client between threads;
 * it does not need to be closed.
 */
public final class HttpStillframe {
    private final URI url;
    private @Nullable String token;
    private @Nullable SSLContext tls;
    private Duration timeout = RawClient.DEFAULT_TIMEOUT;

    private HttpStillframe(URI url) {
        this.url = url;
    }

    /** Begins with a member's URL. Throws {@link IllegalArgumentException} unless it is an http or https one. */
    public static HttpStillframe at(String url) {
        return new HttpStillframe(RawClient.url(url));
    }

    /** Sends a bearer token. White space around it, such as a token file's last line break, is dropped. */
    public HttpStillframe token(String token) {
        this.token = token;
        return this;
    }

    /** Trusts the certificates in a PEM file and no others. Throws {@link IllegalArgumentException} if it holds none. */
    public HttpStillframe trust(Path certificates) {
        return sslContext(TrustedCertificates.only(certificates));
    }

    /** Makes TLS connections with your context, in place of the JDK's default one. */
    public HttpStillframe sslContext(SSLContext context) {
        this.tls = context;
        return this;
    }

    /** Sets how long each request may take: 15 seconds unless set. Keep it above the member's deadline. */
    public HttpStillframe timeout(Duration timeout) {
        this.timeout = timeout;
        return this;
    }

    /** Makes the client, which connects when it is first used. */
    public Stillframe build() {
        return TypedStillframe.over(new HttpBackend(new RawClient(url, token, tls, timeout)));
    }
}
