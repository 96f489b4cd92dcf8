package io.stillframe.internal.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;

/**
 * The tokens and the certificate that guard a member's HTTP port.
 *
 * <p>An operator may put their own in these files. One that is deleted is created again when it is next needed, which
 * is how a token or a key is revoked.
 */
public final class HttpSecrets {
    private static final System.Logger LOG = System.getLogger(HttpSecrets.class.getName());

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

    /** The certificate, or a chain of them, in PEM. It is renewed if that is due, and is valid and fits the key. */
    public String certificatePem() {
        String certificate = renewIfDue(Instant.now());
        Certificates.check(
                certificate, keyPem(), certificateFile() + " and " + keyFile().getFileName());
        return certificate;
    }

    /** The certificate's private key, in PEM. */
    public String keyPem() {
        createCertificateIfMissing();
        return ConfigFiles.readSecret(keyFile());
    }

    /** Whether {@link #renewIfDue} looks after this certificate. */
    public boolean renews(String certificatePem) {
        return Certificates.isOurs(
                PemText.certificate(certificatePem, certificateFile().toString()));
    }

    /** Renews the self-signed certificate in its last 7 days, or for a new host. Returns what the file then holds. */
    public String renewIfDue(Instant now) {
        PrivateKey key = PemText.key(keyPem(), keyFile().toString());
        String old = ConfigFiles.read(certificateFile());
        Optional<String> next = Certificates.renewed(
                card, PemText.certificate(old, certificateFile().toString()), key, now);
        if (next.isEmpty()) {
            return old;
        }
        try {
            replaceCertificate(next.get());
        } catch (IOException e) {
            // The old one may still be good for some days.
            LOG.log(
                    System.Logger.Level.WARNING,
                    StartupException.cannot("renew", certificateFile(), e).getMessage());
            return old;
        }
        LOG.log(
                System.Logger.Level.INFO,
                "renewed " + certificateFile() + " with the same key: give the new file to its clients");
        return next.get();
    }

    void create() {
        readOnlyToken();
        createCertificateIfMissing();
    }

    /** The key is written first, and is all that is needed to finish after a kill. */
    private void createCertificateIfMissing() {
        if (Files.notExists(certificateFile())) {
            if (Files.notExists(keyFile())) {
                ConfigFiles.writeSecret(keyFile(), Certificates.newHttpKey());
            }
            PrivateKey key =
                    PemText.key(ConfigFiles.readSecret(keyFile()), keyFile().toString());
            Certificates.forHttp(card, key, Instant.now()).ifPresent(pem -> ConfigFiles.write(certificateFile(), pem));
        }
    }

    /** If a power cut undoes the move, the old certificate is back, and is renewed again. */
    private void replaceCertificate(String pem) throws IOException {
        Path next = directory.resolve("http.crt.next");
        Files.writeString(
                next, pem, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.SYNC);
        Files.move(next, certificateFile(), StandardCopyOption.ATOMIC_MOVE);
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
