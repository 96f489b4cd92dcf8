package io.stillframe.internal.config;

import static io.stillframe.internal.config.SetupTest.refuses;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemReader;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpSecretsTest {
    private HttpSecrets secrets;
    private HttpSecrets neighbours;
    private Card card;

    @BeforeEach
    void init(@TempDir Path dir) {
        ClusterFile file = Setup.init(dir, 2, 7400, Algorithm.LOG_F);
        secrets = MemberDirectory.open(dir, file, 0).http();
        neighbours = MemberDirectory.open(dir, file, 1).http();
        card = file.member(0);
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

            Thread handshake = new Thread(accepted::getSession);
            handshake.start();
            SSLParameters parameters = client.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            client.setSSLParameters(parameters);
            try {
                client.startHandshake();
            } finally {
                // Closing a socket while another thread reads it can wait for ever.
                handshake.join();
            }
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
        byte[] pem = Files.readAllBytes(of.certificateFile());
        return CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(pem));
    }

    private static KeyStore emptyStore() throws Exception {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        return store;
    }

    @Test
    void theCertificateIsRenewedInItsLastWeekWithTheSameKeyAndSubject() throws Exception {
        String old = issueDaysAgo(816);
        assertEquals(old, secrets.certificatePem(), "8 days are left");
        X509Certificate before = (X509Certificate) certificate(secrets);

        String renewed = secrets.renewIfDue(Instant.now().plus(Duration.ofDays(1)));

        assertEquals(renewed, secrets.certificatePem());
        X509Certificate after = (X509Certificate) certificate(secrets);
        after.checkValidity(Date.from(Instant.now().plus(Duration.ofDays(800))));
        assertEquals(before.getPublicKey(), after.getPublicKey());
        assertEquals(before.getSubjectX500Principal(), after.getSubjectX500Principal());
    }

    @Test
    void anExpiredCertificateIsRefusedUnlessItCanBeRenewed() throws IOException {
        String expired = issueDaysAgo(900);
        refuses(
                "mine.pem: the certificate expired at",
                () -> Certificates.check(expired, secrets.keyPem(), "mine.pem"));

        Path inTheWay = Files.createDirectory(secrets.certificateFile().resolveSibling("http.crt.next"));
        refuses("expired at", secrets::certificatePem);
        Files.delete(inTheWay);
        Files.writeString(inTheWay, "what a kill left".repeat(200));
        assertEquals(Optional.empty(), Certificates.expiryWarning(secrets.certificatePem(), "", Instant.now()));
    }

    @Test
    void aCertificateFromTheFutureOrWithAnotherKeyIsRefusedAndKept() throws IOException {
        issueDaysAgo(-3);
        refuses("not valid until", secrets::certificatePem);

        String expired = issueDaysAgo(900);
        Files.writeString(secrets.keyFile(), neighbours.keyPem());
        refuses("the key does not belong", secrets::certificatePem);
        assertEquals(expired, Files.readString(secrets.certificateFile()));
    }

    @Test
    void theWarningBegins30DaysBeforeTheEnd() throws IOException {
        assertEquals(Optional.empty(), Certificates.expiryWarning(issueDaysAgo(793), "f", Instant.now()));
        assertTrue(Certificates.expiryWarning(issueDaysAgo(795), "f", Instant.now())
                .orElseThrow()
                .contains("expires at"));
    }

    @Test
    void aKillAfterTheKeyWasWrittenLeavesSomethingThatStarts() throws Exception {
        String key = secrets.keyPem();
        PublicKey before = certificate(secrets).getPublicKey();
        Files.delete(secrets.certificateFile());

        Certificates.check(secrets.certificatePem(), key, "");
        assertEquals(before, certificate(secrets).getPublicKey());
    }

    @Test
    void aMemberThatMovedGetsACertificateForItsNewHostEvenWithAnUnderscore() throws Exception {
        Card moved = new Card(0, card.keys(), card.bus(), Address.parse("new_host:7400"));
        HttpSecrets after = new HttpSecrets(secrets.keyFile().getParent(), moved);

        assertEquals(after.certificatePem(), after.certificatePem());
        assertTrue(((X509Certificate) certificate(after))
                .getSubjectAlternativeNames()
                .contains(List.of(2, "new_host")));
    }

    @ParameterizedTest
    @CsvSource({"RSA, SHA256withRSA", "EC, SHA256withECDSA"})
    void anOperatorsCertificateIsCheckedInOpenSslsOlderFormatAndNeverRenewed(String kind, String signature)
            throws Exception {
        KeyPairGenerator generator = KeyPairGenerator.getInstance(kind, new BouncyCastleProvider());
        generator.initialize(kind.equals("RSA") ? 1024 : 384);
        KeyPair pair = generator.generateKeyPair();
        X500Name name = new X500Name("CN=ours");
        Instant now = Instant.now();
        StringWriter both = new StringWriter();
        try (JcaPEMWriter out = new JcaPEMWriter(both)) {
            out.writeObject(pair.getPrivate());
            out.writeObject(new JcaX509v3CertificateBuilder(
                            name,
                            BigInteger.ONE,
                            Date.from(now.minusSeconds(60)),
                            Date.from(now.plusSeconds(3600)),
                            name,
                            pair.getPublic())
                    .build(new JcaContentSignerBuilder(signature)
                            .setProvider(generator.getProvider())
                            .build(pair.getPrivate())));
        }
        String pem = both.toString();
        Files.writeString(secrets.certificateFile(), pem);
        Files.writeString(secrets.keyFile(), pem);

        assertTrue(pem.contains("BEGIN " + kind + " PRIVATE KEY"));
        assertEquals(pem, secrets.certificatePem());
        refuses("does not belong", () -> Certificates.check(pem, neighbours.keyPem(), "f"));
        refuses("certificate is damaged", () -> Certificates.check(pem.substring(0, pem.length() - 99), pem, "f"));
        refuses("key is damaged", () -> Certificates.check(pem, pem.substring(0, 99), "f"));
        refuses("not in PEM", () -> Certificates.check("", pem, "f"));
        refuses("password", () -> Certificates.check(pem, "-----BEGIN ENCRYPTED PRIVATE KEY-----", "f"));
    }

    /** A certificate lasts for 824 days from the time when it is made. */
    private String issueDaysAgo(int days) throws IOException {
        String pem = Certificates.forHttp(
                        card, PemText.key(secrets.keyPem(), ""), Instant.now().minus(Duration.ofDays(days)))
                .orElseThrow();
        Files.writeString(secrets.certificateFile(), pem);
        return pem;
    }
}
