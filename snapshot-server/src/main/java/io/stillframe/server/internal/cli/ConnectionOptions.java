package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.client.internal.RawClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/**
 * The options for connecting to a member, except the URL. No option takes a token itself, as {@code ps} would show it.
 */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class ConnectionOptions {
    private static final int MAX_TOKEN_FILE = 4096;

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "A bearer token; one for each URL. Default: $STILLFRAME_TOKEN, for the first.")
    List<Path> tokenFiles = new ArrayList<>();

    @Option(
            names = "--cacert",
            paramLabel = "FILE",
            defaultValue = "${env:STILLFRAME_CACERT}",
            description = "The certificate to trust, in PEM; implies HTTPS. Default: $STILLFRAME_CACERT.")
    @Nullable
    Path certificate;

    @Option(names = "--timeout", paramLabel = "TIME", description = "For each request. Default: 15s.")
    Duration timeout = RawClient.DEFAULT_TIMEOUT;

    /** The member at this URL. One without a scheme means HTTPS if there is a certificate to trust, and otherwise HTTP. */
    public Endpoint at(String url) {
        return at(List.of(url)).get(0);
    }

    /** Several members. No member is sent another's token, with which it could write there. */
    List<Endpoint> at(List<String> urls) {
        require(
                spec,
                tokenFiles.isEmpty() || tokenFiles.size() == urls.size(),
                "give one --token-file for each --url, as each member has its own tokens");
        return IntStream.range(0, urls.size())
                .mapToObj(i ->
                        at(urls.get(i), !tokenFiles.isEmpty() ? token(tokenFiles.get(i)) : i == 0 ? token(null) : null))
                .toList();
    }

    private Endpoint at(String url, @Nullable String token) {
        require(spec, timeout.toMillis() >= 1 && timeout.toHours() < 24, "--timeout must be from 1ms to 23h");
        String scheme = certificate == null ? "http://" : "https://";
        Endpoint member =
                new Endpoint(parse(url.contains("://") ? url : scheme + url.strip()), token, certificate, timeout);
        // A certificate from the environment may be meant for another member, which is harmless without a token.
        boolean meantTls = certificate != null
                && (member.token() != null
                        || spec.commandLine().getParseResult().hasMatchedOption("--cacert"));
        require(
                spec,
                member.tls() || !meantTls,
                "a certificate to trust (--cacert) means HTTPS, but the URL starts with http://: nothing was sent");
        return member;
    }

    private URI parse(String url) {
        try {
            return RawClient.url(url);
        } catch (IllegalArgumentException wrong) {
            throw new ParameterException(spec.commandLine(), "--url: " + wrong.getMessage(), wrong);
        }
    }

    private static @Nullable String token(@Nullable Path tokenFile) {
        String token = tokenFile == null ? System.getenv("STILLFRAME_TOKEN") : read(tokenFile);
        if (token == null || (tokenFile == null && token.isBlank())) {
            return null;
        }
        if (!token.strip().matches("[!-~]+")) {
            throw new IllegalArgumentException(
                    (tokenFile == null ? "STILLFRAME_TOKEN" : tokenFile) + " must hold one token, and nothing else");
        }
        return token.strip();
    }

    private static String read(Path file) {
        try {
            return new String(BoundedInput.file(file, MAX_TOKEN_FILE), UTF_8).replace("\uFEFF", "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
