package io.stillframe.client.internal;

import io.stillframe.internal.json.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;

/** The certificates that a client accepts from its member. */
public final class TrustedCertificates {
    private TrustedCertificates() {}

    /** Trusts the certificates in a PEM file and no others; else throws {@link IllegalArgumentException}. */
    public static SSLContext only(Path file, URI member) {
        try (InputStream in = Files.newInputStream(file)) {
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                store.setCertificateEntry("trusted-" + store.size(), certificate);
            }
            if (store.size() == 0) {
                throw new CertificateException("the file is empty");
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    null,
                    new TrustManager[] {
                        new SameKeyTrust(
                                (X509ExtendedTrustManager) trust.getTrustManagers()[0], UnderscoreHost.of(member))
                    },
                    null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            String cause = e instanceof NoSuchFileException ? "there is no such file" : e.getMessage();
            throw new IllegalArgumentException(
                    Printable.of("cannot read a certificate from " + file + ": " + cause), e);
        }
    }
}
