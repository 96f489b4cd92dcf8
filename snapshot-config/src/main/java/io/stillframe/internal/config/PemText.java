package io.stillframe.internal.config;

import java.io.IOException;
import java.io.StringReader;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.jspecify.annotations.Nullable;

/** Reads and writes certificates and keys in PEM. No error message quotes the text, which may be secret. */
final class PemText {
    private PemText() {}

    /** The first certificate of a chain, which is the server's own. */
    static X509Certificate certificate(String pem, String source) {
        try {
            if (first(pem, "CERTIFICATE") instanceof X509CertificateHolder holder) {
                return new JcaX509CertificateConverter().getCertificate(holder);
            }
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            throw new StartupException(source + ": the certificate is damaged", e);
        }
        throw new StartupException(source + ": the certificate is not in PEM: it has no BEGIN CERTIFICATE line");
    }

    static PrivateKey key(String pem, String source) {
        if (pem.contains("BEGIN ENCRYPTED") || pem.contains("4,ENCRYPTED")) {
            throw new StartupException(source + ": the key has a password: remove it with openssl pkey");
        }
        try {
            Object found = first(pem, "(?:RSA |EC )?PRIVATE KEY");
            if ((found instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : found) instanceof PrivateKeyInfo key) {
                // The JDK knows this algorithm under another name than Bouncy Castle does.
                return new JcaPEMKeyConverter()
                        .setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC")
                        .getPrivateKey(key);
            }
        } catch (IOException | RuntimeException e) {
            throw new StartupException(source + ": the key is damaged, or of a kind that Java cannot use", e);
        }
        throw new StartupException(source + ": the key is not in PEM: it has no BEGIN PRIVATE KEY line");
    }

    static String of(String label, byte[] der) {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }

    /** A file may hold other blocks too, such as a curve's parameters, or both the key and the chain. */
    private static @Nullable Object first(String pem, String label) throws IOException {
        Matcher begin = Pattern.compile("-----BEGIN " + label + "-----").matcher(pem);
        if (!begin.find()) {
            return null;
        }
        try (PEMParser parser = new PEMParser(new StringReader(pem.substring(begin.start())))) {
            return parser.readObject();
        }
    }
}
