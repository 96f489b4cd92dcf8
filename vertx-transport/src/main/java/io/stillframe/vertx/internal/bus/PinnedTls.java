package io.stillframe.vertx.internal.bus;

import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import io.stillframe.internal.config.Certificates;
import io.stillframe.internal.config.StartupException;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;

/**
 * Mutual TLS 1.3 in which each side proves that it holds a signing key from the cluster file. No certificate authority,
 * host name or expiry date needs to be configured.
 *
 * <p>Vert.x's own TLS options cannot do this: the bus copies them through JSON, which loses a trust manager.
 */
public final class PinnedTls {
    private final List<PublicKeys> keys;
    /** The context at this member's own number accepts any other; each of the rest connects to that member alone. */
    private final List<SSLContext> contexts = new ArrayList<>();

    private final int me;

    public PinnedTls(List<PublicKeys> keys, int me, Identity identity) {
        this.keys = keys;
        this.me = me;
        try {
            KeyManager[] own = keyManagers(identity);
            for (int member = 0; member < keys.size(); member++) {
                SSLContext context = SSLContext.getInstance("TLSv1.3");
                context.init(own, new TrustManager[] {new PinnedTrustManager(member)}, null);
                contexts.add(context);
            }
        } catch (GeneralSecurityException | IOException e) {
            throw new StartupException("this JDK cannot do TLS 1.3 with Ed25519: " + e.getMessage(), e);
        }
    }

    SslHandler server(ReadGate gate) {
        SSLEngine engine = engine(me);
        engine.setUseClientMode(false);
        engine.setNeedClientAuth(true);
        return new MeteredSslHandler(engine, gate);
    }

    SslHandler client(int member) {
        SSLEngine engine = engine(member);
        engine.setUseClientMode(true);
        return new MeteredSslHandler(engine, null);
    }

    /** The member that the other end of a connection has proved to be, or -1. */
    int provedMember(Channel channel) {
        try {
            SSLEngine engine = channel.pipeline().get(SslHandler.class).engine();
            return otherMemberWith(engine.getSession().getPeerCertificates()[0]);
        } catch (SSLPeerUnverifiedException e) {
            return -1;
        }
    }

    private int otherMemberWith(Certificate certificate) {
        return IntStream.range(0, keys.size())
                .filter(member -> member != me && isOf(member, certificate))
                .findFirst()
                .orElse(-1);
    }

    private SSLEngine engine(int member) {
        SSLEngine engine = contexts.get(member).createSSLEngine();
        engine.setEnabledProtocols(new String[] {"TLSv1.3"});
        return engine;
    }

    private boolean isOf(int member, Certificate certificate) {
        SubjectPublicKeyInfo shown =
                SubjectPublicKeyInfo.getInstance(certificate.getPublicKey().getEncoded());
        byte[] signingKey = Arrays.copyOf(keys.get(member).encoded(), PublicKeys.BYTES / 2);
        return shown.equals(Certificates.ed25519(signingKey));
    }

    private static KeyManager[] keyManagers(Identity identity) throws GeneralSecurityException, IOException {
        char[] noPassword = {};
        // The store never leaves memory, and this type has no slow key derivation from the password.
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, noPassword);
        store.setEntry("member", Certificates.forBus(identity), new KeyStore.PasswordProtection(noPassword));
        KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        factory.init(store, noPassword);
        return factory.getKeyManagers();
    }

    private final class PinnedTrustManager implements X509TrustManager {
        private final int server;

        PinnedTrustManager(int server) {
            this.server = server;
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
            if (otherMemberWith(chain[0]) < 0) {
                throw new CertificateException("the key is not another member's");
            }
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
            if (!isOf(server, chain[0])) {
                throw new CertificateException("the key is not member " + server + "'s");
            }
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
