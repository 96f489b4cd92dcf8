package io.stillframe.internal.config;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;

/**
 * The tokens and the certificate that guard a member's HTTP port.
 *
 * <p>An operator may put their own in these files. One that is deleted is created again when it is next needed, which
 * is how a token is revoked and a certificate renewed.
 */
public final class HttpSecrets {
    private final Path directory;
    private final Card card;

    HttpSecrets(Path directory, Card card) {
        this.directory = directory;
        this.card = card;
    }

    public Path readWriteTokenFile() {
        return directory.resolve("read-write.token");
    }

    public Path readOnlyTokenFile() {
        return directory.resolve("read-only.token");
    }

    /** What a client passes to {@code curl --cacert}. */
    public Path certificateFile() {
        return directory.resolve("http.crt");
    }

    public Path keyFile() {
        return directory.resolve("http.key");
    }

    public String readWriteToken() {
        return token(readWriteTokenFile());
    }

    public String readOnlyToken() {
        String token = token(readOnlyTokenFile());
        if (token.equals(readWriteToken())) {
            throw new StartupException(readOnlyTokenFile() + " holds the read-write token: delete it to get a new one");
        }
        return token;
    }

    /** The certificate, or a chain of them, in PEM. */
    public String certificatePem() {
        createCertificateIfMissing();
        return pem(certificateFile(), ConfigFiles.read(certificateFile()), "CERTIFICATE");
    }

    /** The certificate's private key, in PEM. */
    public String keyPem() {
        createCertificateIfMissing();
        return pem(keyFile(), ConfigFiles.readSecret(keyFile()), "PRIVATE KEY");
    }

    void create() {
        readOnlyToken();
        createCertificateIfMissing();
    }

    private void createCertificateIfMissing() {
        if (Files.notExists(certificateFile()) && Files.notExists(keyFile())) {
            Certificates.Pem pem = Certificates.forHttp(card);
            ConfigFiles.writeSecret(keyFile(), pem.key());
            ConfigFiles.write(certificateFile(), pem.certificate());
        }
    }

    private static String pem(Path file, String text, String label) {
        if (!text.contains(label + "-----")) {
            throw new StartupException(file + " is not in PEM: it has no BEGIN " + label + " line");
        }
        return text;
    }

    private static String token(Path file) {
        if (Files.notExists(file)) {
            byte[] random = new byte[24];
            new SecureRandom().nextBytes(random);
            ConfigFiles.writeSecret(file, HexFormat.of().formatHex(random) + "\n");
        }
        String token = ConfigFiles.readSecret(file);
        if (!token.matches("[A-Za-z0-9._~+/=-]{16,512}")) {
            throw new StartupException(file + " must hold one token: 16 to 512 of A-Z a-z 0-9 . _ ~ + / = -");
        }
        return token;
    }
}
