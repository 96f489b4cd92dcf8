package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.internal.config.Address;
import io.stillframe.internal.config.Card;
import io.stillframe.internal.config.Certificates;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.HttpSecrets;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.server.internal.http.ServerOptions;
import io.stillframe.vertx.internal.MemberOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where a member listens, and how it is secured. Off loopback, TLS and tokens are on unless --insecure is given. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ListenOptions {
    private static final int MAX_PEM = 1 << 20;

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(names = "--http-host", paramLabel = "HOST", description = "Where HTTP listens, if not as in cluster.json.")
    @Nullable
    String httpHost;

    @Option(
            names = "--bus-host",
            paramLabel = "HOST",
            description = "Where the bus listens, if not as in cluster.json.")
    @Nullable
    String busHost;

    @Option(names = "--allow-host", paramLabel = "NAME", description = "Another host name that clients may use.")
    List<String> allowedHosts = new ArrayList<>();

    @Option(
            names = "--allow-origin",
            paramLabel = "ORIGIN",
            description = "A site whose pages may use this member (CORS).")
    List<String> allowedOrigins = new ArrayList<>();

    @Option(names = "--https", description = "Serves HTTPS on loopback too.")
    boolean https;

    @Option(names = "--tls-cert", paramLabel = "FILE", description = "Serves HTTPS with this chain, not http.crt.")
    @Nullable
    Path certificate;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key, in place of http.key.")
    @Nullable
    Path key;

    @Option(names = "--tokens", description = "Asks for the tokens in member-I/ on loopback too.")
    boolean tokens;

    @Option(names = "--bus-tls", description = "Uses TLS between members on loopback too. Set on all or none.")
    boolean busTls;

    @Option(names = "--insecure", description = "No TLS or tokens off loopback. Set on all members or none.")
    boolean insecure;

    MemberOptions applyTo(MemberOptions options) {
        require(spec, (certificate == null) == (key == null), "--tls-cert and --tls-key go together");
        MemberOptions.Tls unlessForced = insecure ? MemberOptions.Tls.NEVER : MemberOptions.Tls.OFF_LOOPBACK;
        return options.withBusHost(busHost).withTls(busTls ? MemberOptions.Tls.ALWAYS : unlessForced);
    }

    ServerOptions http(ClusterFile cluster, MemberDirectory member, Duration deadline) throws IOException {
        Address address = member.card().http();
        String host = Objects.requireNonNullElse(httpHost, address.host());
        boolean secured = !insecure && !Address.isLoopback(host);
        boolean tls = secured || https || certificate != null;
        Map<Integer, String> urls = new HashMap<>();
        for (Card card : cluster.members()) {
            // We cannot know whether another member uses TLS, so guess from its address and our own flags.
            boolean secure = card.equals(member.card())
                    ? tls
                    : https || (!insecure && !card.http().isLoopback());
            urls.put(card.member(), (secure ? "https://" : "http://") + card.http());
        }
        HttpSecrets secrets = member.http();
        return new ServerOptions(
                host,
                address.port(),
                tls ? keyAndCertificate(secrets) : null,
                secured || tokens ? secrets.readWriteToken() : null,
                secured || tokens ? secrets.readOnlyToken() : null,
                allowedHosts,
                insecure,
                urls,
                deadline,
                allowedOrigins);
    }

    /** The file of --tls-cert, if the operator gave one. */
    @Nullable
    Path ownCertificate() {
        return certificate;
    }

    private PemKeyCertOptions keyAndCertificate(HttpSecrets secrets) throws IOException {
        String chain = certificate == null ? secrets.certificatePem() : pem(certificate);
        String privateKey = key == null ? secrets.keyPem() : pem(key);
        if (certificate != null) {
            Certificates.check(chain, privateKey, certificate.toString());
        }
        return new PemKeyCertOptions().setCertValue(Buffer.buffer(chain)).setKeyValue(Buffer.buffer(privateKey));
    }

    private static String pem(Path file) throws IOException {
        return new String(BoundedInput.file(file, MAX_PEM), StandardCharsets.UTF_8);
    }
}
