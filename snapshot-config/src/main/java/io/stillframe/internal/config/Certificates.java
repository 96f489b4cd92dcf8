package io.stillframe.internal.config;

import io.netty.util.NetUtil;
import io.stillframe.internal.trust.Identity;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.cert.Certificate;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Date;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/**
 * Makes self-signed certificates. None of them may sign another certificate, so a client that trusts one trusts only
 * that member.
 */
public final class Certificates {
    /** The longest that Apple's systems accept. */
    private static final Duration VALIDITY = Duration.ofDays(825);

    private static final AlgorithmIdentifier ED25519 = new AlgorithmIdentifier(new ASN1ObjectIdentifier("1.3.101.112"));

    record Pem(String certificate, String key) {}

    private Certificates() {}

    /** A certificate for the member's own signing key. Peers look only at that key, so it is made at every start. */
    public static KeyStore.PrivateKeyEntry forBus(Identity identity) throws GeneralSecurityException {
        byte[] seed = Arrays.copyOf(identity.secret(), Identity.BYTES / 2);
        PrivateKey key = KeyFactory.getInstance("Ed25519")
                .generatePrivate(new EdECPrivateKeySpec(NamedParameterSpec.ED25519, seed));
        byte[] publicKey = Arrays.copyOf(identity.publicKeys().encoded(), seed.length);
        Certificate certificate = sign(builder("member", ed25519(publicKey)), "Ed25519", key);
        return new KeyStore.PrivateKeyEntry(key, new Certificate[] {certificate});
    }

    /** A signing key in the form that a certificate holds. */
    public static SubjectPublicKeyInfo ed25519(byte[] publicKey) {
        return new SubjectPublicKeyInfo(ED25519, publicKey);
    }

    /** A certificate for the member's HTTP host and for loopback. It uses P-256, because browsers refuse Ed25519. */
    static Pem forHttp(Card card) {
        GeneralName[] hosts = Stream.of(card.http().host(), "localhost", "127.0.0.1", "::1")
                .distinct()
                .map(host -> new GeneralName(isIp(host) ? GeneralName.iPAddress : GeneralName.dNSName, host))
                .toArray(GeneralName[]::new);
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            KeyPair pair = generator.generateKeyPair();
            SubjectPublicKeyInfo publicKey =
                    SubjectPublicKeyInfo.getInstance(pair.getPublic().getEncoded());
            X509v3CertificateBuilder builder = builder("member " + card.member(), publicKey)
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                    .addExtension(
                            Extension.extendedKeyUsage, false, new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth))
                    .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(hosts));
            Certificate certificate = sign(builder, "SHA256withECDSA", pair.getPrivate());
            return new Pem(
                    pem("CERTIFICATE", certificate.getEncoded()),
                    pem("PRIVATE KEY", pair.getPrivate().getEncoded()));
        } catch (GeneralSecurityException | IOException e) {
            throw new StartupException("this JDK cannot make a P-256 certificate: " + e.getMessage(), e);
        }
    }

    private static X509v3CertificateBuilder builder(String name, SubjectPublicKeyInfo publicKey) {
        BigInteger serial = new BigInteger(64, new SecureRandom()).setBit(64);
        // Clients look a trusted certificate up by its name, so no two may share one.
        X500Name subject = new X500Name("CN=Stillframe " + name + " " + serial.toString(36));
        Instant start = Instant.now().minus(Duration.ofDays(1));
        return new X509v3CertificateBuilder(
                subject, serial, Date.from(start), Date.from(start.plus(VALIDITY)), subject, publicKey);
    }

    private static Certificate sign(X509v3CertificateBuilder builder, String algorithm, PrivateKey key)
            throws GeneralSecurityException {
        try {
            return new JcaX509CertificateConverter()
                    .getCertificate(builder.build(new JcaContentSignerBuilder(algorithm).build(key)));
        } catch (OperatorCreationException e) {
            throw new GeneralSecurityException(e.getMessage(), e);
        }
    }

    private static boolean isIp(String host) {
        return NetUtil.isValidIpV4Address(host) || NetUtil.isValidIpV6Address(host);
    }

    private static String pem(String label, byte[] der) {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }
}
