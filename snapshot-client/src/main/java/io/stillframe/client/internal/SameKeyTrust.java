package io.stillframe.client.internal;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Takes a certificate with the key of a trusted one for that one, so that a member may renew its own. The handshake
 * proves that the server has the key, and the host is checked against the trusted certificate.
 */
final class SameKeyTrust extends X509ExtendedTrustManager {
    private final X509ExtendedTrustManager usual;

    private final @Nullable UnderscoreHost host;

    SameKeyTrust(X509ExtendedTrustManager usual, @Nullable UnderscoreHost host) {
        this.host = host;
        this.usual = usual;
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
        usual.checkServerTrusted(asTrusted(chain), type);
        if (host != null) {
            host.check(asTrusted(chain)[0]);
        }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket) throws CertificateException {
        if (host == null) {
            usual.checkServerTrusted(asTrusted(chain), type, socket);
        } else {
            checkServerTrusted(chain, type);
        }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine) throws CertificateException {
        if (host == null) {
            usual.checkServerTrusted(asTrusted(chain), type, engine);
        } else {
            checkServerTrusted(chain, type);
        }
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
        usual.checkClientTrusted(chain, type);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket) throws CertificateException {
        usual.checkClientTrusted(chain, type, socket);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine) throws CertificateException {
        usual.checkClientTrusted(chain, type, engine);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return usual.getAcceptedIssuers();
    }

    private X509Certificate[] asTrusted(X509Certificate[] chain) {
        List<X509Certificate> trusted = List.of(getAcceptedIssuers());
        return trusted.contains(chain[0])
                ? chain
                : trusted.stream()
                        .filter(old -> old.getPublicKey().equals(chain[0].getPublicKey())
                                && old.getSubjectX500Principal().equals(chain[0].getSubjectX500Principal()))
                        .findAny()
                        .map(old -> new X509Certificate[] {old})
                        .orElse(chain);
    }
}
