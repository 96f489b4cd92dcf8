package io.stillframe.internal.config;

import static io.stillframe.internal.config.SetupTest.refuses;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.stillframe.agreement.Algorithm;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.util.io.pem.PemReader;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class HttpSecretsTest {
    private HttpSecrets secrets;
    private HttpSecrets neighbours;

    @BeforeEach
    void init(@TempDir Path dir) {
        ClusterFile file = Setup.init(dir, 2, 7400, Algorithm.LOG_F);
        secrets = MemberDirectory.open(dir, file, 0).http();
        neighbours = MemberDirectory.open(dir, file, 1).http();
    }

    @Test
    @Timeout(60)
    void aClientThatTrustsTheCertificateAcceptsThatMemberAlone() throws Exception {
        try (ServerSocket server = serverContext(secrets)
                .getServerSocketFactory()
                .createServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertEquals(certificate(secrets), connect(server, secrets));
            assertThrows(SSLHandshakeException.class, () -> connect(server, neighbours));
        }
    }

    @Test
    void deletingATokenOrTheCertificateGetsANewOne() throws IOException {
        String readWrite = secrets.readWriteToken();
        String readOnly = secrets.readOnlyToken();
        String certificate = secrets.certificatePem();

        Files.delete(secrets.readOnlyTokenFile());
        Files.delete(secrets.keyFile());
        refuses("http.key: no such file", secrets::keyPem);
        Files.delete(secrets.certificateFile());

        assertEquals(readWrite, secrets.readWriteToken());
        assertNotEquals(readOnly, secrets.readOnlyToken());
        assertNotEquals(certificate, secrets.certificatePem());
    }

    @Test
    void anOperatorsOwnTokenMustBeLongAndServeOnePurpose() throws IOException {
        Files.writeString(secrets.readWriteTokenFile(), "\ufeffa-token-of-our-own\r\n", StandardCharsets.UTF_16LE);
        assertEquals("a-token-of-our-own", secrets.readWriteToken());

        Files.writeString(secrets.readOnlyTokenFile(), "a-token-of-our-own");
        refuses("holds the read-write token", secrets::readOnlyToken);
        Files.writeString(secrets.readOnlyTokenFile(), "");
        refuses("must hold one token", secrets::readOnlyToken);
    }

    /** Checks the host name as an HTTPS client does, and returns the certificate that the server showed. */
    private static Certificate connect(ServerSocket server, HttpSecrets trusted) throws Exception {
        KeyStore store = emptyStore();
        store.setCertificateEntry("member", certificate(trusted));
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        try (SSLSocket client = (SSLSocket) context.getSocketFactory()
                        .createSocket(server.getInetAddress().getHostAddress(), server.getLocalPort());
                SSLSocket accepted = (SSLSocket) server.accept()) {
            // Asking for the session runs the server's side of the handshake.
            new Thread(accepted::getSession).start();
            SSLParameters parameters = client.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            client.setSSLParameters(parameters);
            client.startHandshake();
            return client.getSession().getPeerCertificates()[0];
        }
    }

    private static SSLContext serverContext(HttpSecrets own) throws Exception {
        byte[] der =
                new PemReader(new StringReader(own.keyPem())).readPemObject().getContent();
        PrivateKey key = KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(der));
        KeyStore store = emptyStore();
        store.setKeyEntry("member", key, new char[0], new Certificate[] {certificate(own)});
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store, new char[0]);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), null, null);
        return context;
    }

    private static Certificate certificate(HttpSecrets of) throws Exception {
        byte[] pem = of.certificatePem().getBytes(StandardCharsets.US_ASCII);
        return CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(pem));
    }

    private static KeyStore emptyStore() throws Exception {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        return store;
    }
}
