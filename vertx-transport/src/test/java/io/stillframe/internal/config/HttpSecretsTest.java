package io.stillframe.internal.config;

import static io.stillframe.internal.config.SetupTest.refuses;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.stillframe.agreement.Algorithm;
import io.stillframe.vertx.Ports;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.net.ssl.SSLHandshakeException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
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
    void aClientThatTrustsTheCertificateAcceptsThatMemberAlone() {
        Vertx vertx = Vertx.vertx();
        try {
            PemKeyCertOptions pem = new PemKeyCertOptions()
                    .setCertValue(Buffer.buffer(secrets.certificatePem()))
                    .setKeyValue(Buffer.buffer(secrets.keyPem()));
            int port = Ports.addresses(1).get(0).port();
            vertx.createNetServer(new NetServerOptions().setSsl(true).setKeyCertOptions(pem))
                    .connectHandler(socket -> socket.exceptionHandler(ignored -> {}))
                    .listen(port, "127.0.0.1")
                    .await();

            connect(vertx, port, secrets);
            assertThrows(SSLHandshakeException.class, () -> connect(vertx, port, neighbours));
        } finally {
            vertx.close().await();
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

    private static void connect(Vertx vertx, int port, HttpSecrets trusted) {
        NetClientOptions options = new NetClientOptions()
                .setSsl(true)
                .setHostnameVerificationAlgorithm("HTTPS")
                .setTrustOptions(new PemTrustOptions().addCertValue(Buffer.buffer(trusted.certificatePem())));
        vertx.createNetClient(options)
                .connect(port, "127.0.0.1")
                .await()
                .close()
                .await();
    }
}
