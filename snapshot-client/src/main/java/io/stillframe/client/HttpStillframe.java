package io.stillframe.client;

import io.stillframe.Stillframe;
import io.stillframe.client.internal.Failover;
import io.stillframe.client.internal.FailoverBackend;
import io.stillframe.client.internal.RawClient;
import io.stillframe.client.internal.TrustedCertificates;
import io.stillframe.client.internal.VerifyingBackend;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.typed.TypedStillframe;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link Stillframe} that talks to one member over HTTP.
 *
 * <pre>{@code
 * Stillframe stillframe = HttpStillframe.at("http://127.0.0.1:7400").build();
 * }</pre>
 *
 * <p>The client believes its member unless you give it the cluster file with {@link #verify}. It never moves a write to
 * another member, since that would change different segments, and never repeats one by itself. A write whose connection
 * breaks or times out fails with {@link io.stillframe.StillframeException.Outcome#UNKNOWN} unless it cannot have been
 * sent. Share one client between threads; it does not need to be closed.
 */
public final class HttpStillframe {
    private final URI url;
    private @Nullable String token;
    private @Nullable SSLContext tls;
    private Duration timeout = RawClient.DEFAULT_TIMEOUT;

    private final List<HttpStillframe> fallbacks = new ArrayList<>();
    private @Nullable Verifier verifier;
    private int member = -1;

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
        return sslContext(TrustedCertificates.only(certificates, url));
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

    /**
     * Trusts only this {@code cluster.json}: each answer must come with a proof under a fresh nonce. A member that lies can
     * then only refuse, and a false answer fails like none, with {@link io.stillframe.StillframeException.Reason#UNAVAILABLE}.
     * A watch scans again at each event, and every two seconds. Throws {@link IllegalArgumentException} for a bad file.
     */
    public HttpStillframe verify(Path clusterFile) {
        this.verifier = Verifier.trusting(clusterFile);
        return this;
    }

    /**
     * Says which member this URL is, if the cluster file has another address for it. A verifying client needs that to write:
     * otherwise a liar could write nothing, and show another member's segment as its proof.
     */
    public HttpStillframe member(int member) {
        if (member < 0) {
            throw new IllegalArgumentException("members are numbered from 0");
        }
        this.member = member;
        return this;
    }

    /**
     * Adds a member to which reads move when another fails or lies. Writes never move. It has its own URL, token,
     * certificate and timeout, so that no member sees another's token.
     */
    public HttpStillframe fallback(HttpStillframe member) {
        fallbacks.add(member);
        return this;
    }

    /** Makes the client, which connects when it is first used. */
    public Stillframe build() {
        return TypedStillframe.over(
                verifier == null ? FailoverBackend.believing(clients()) : new FailoverBackend(verifying(verifier)));
    }

    /** Makes a client that returns proofs. Throws {@link IllegalStateException} unless {@link #verify} was called. */
    public ProofClient buildProofClient() {
        if (verifier == null) {
            throw new IllegalStateException("proofs need the cluster file: call verify first");
        }
        return new ProofClient(verifying(verifier), ProofRequest::freshNonce);
    }

    private Failover<VerifyingBackend> verifying(Verifier trusted) {
        return VerifyingBackend.of(clients(), trusted.cluster(), member < 0 ? trusted.memberAt(url) : member);
    }

    private List<RawClient> clients() {
        return Stream.concat(Stream.of(this), fallbacks.stream())
                .map(each -> new RawClient(each.url, each.token, each.tls, each.timeout))
                .toList();
    }
}
