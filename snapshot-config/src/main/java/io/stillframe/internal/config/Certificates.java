package io.stillframe.internal.config;

import io.netty.util.NetUtil;
import io.stillframe.internal.trust.Identity;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPrivateKey;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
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
import org.bouncycastle.asn1.x9.ECNamedCurveTable;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/**
 * Checks certificates, and makes self-signed ones. None of those may sign another certificate, so a client that trusts one trusts only
 * that member.
 */
public final class Certificates {
    /** The longest that Apple's systems accept. */
    private static final Duration VALIDITY = Duration.ofDays(825);

    private static final AlgorithmIdentifier ED25519 = new AlgorithmIdentifier(new ASN1ObjectIdentifier("1.3.101.112"));

    private static final Duration WARNING_TIME = Duration.ofDays(30);
    private static final Duration RENEWAL_TIME = Duration.ofDays(7);
    private static final String NAME_PREFIX = "CN=Stillframe member ";

    private Certificates() {}

    /** A certificate for the member's own signing key. Peers look only at that key, so it is made at every start. */
    public static KeyStore.PrivateKeyEntry forBus(Identity identity) throws GeneralSecurityException {
        byte[] seed = Arrays.copyOf(identity.secret(), Identity.BYTES / 2);
        PrivateKey key = KeyFactory.getInstance("Ed25519")
                .generatePrivate(new EdECPrivateKeySpec(NamedParameterSpec.ED25519, seed));
        byte[] publicKey = Arrays.copyOf(identity.publicKeys().encoded(), seed.length);
        Certificate certificate =
                sign(builder(new X500Name(NAME_PREFIX + "bus"), ed25519(publicKey), Instant.now()), "Ed25519", key);
        return new KeyStore.PrivateKeyEntry(key, new Certificate[] {certificate});
    }

    /** A signing key in the form that a certificate holds. */
    public static SubjectPublicKeyInfo ed25519(byte[] publicKey) {
        return new SubjectPublicKeyInfo(ED25519, publicKey);
    }

    /**
     * Throws {@link StartupException} unless the first certificate is valid now, and the key is its own.
     *
     * @param source the files, for the message
     */
    public static void check(String certificatePem, String keyPem, String source) {
        X509Certificate certificate = PemText.certificate(certificatePem, source);
        if (!matches(certificate, PemText.key(keyPem, source))) {
            throw new StartupException(
                    source + ": the key does not belong to the certificate, which must be the first in its file");
        }
        Instant now = Instant.now();
        Instant start = certificate.getNotBefore().toInstant();
        if (now.isBefore(start)) {
            throw new StartupException(source + ": the certificate is not valid until " + start
                    + ", and this machine's clock says " + now.truncatedTo(ChronoUnit.SECONDS));
        }
        if (now.isAfter(end(certificate))) {
            throw new StartupException(source + ": the certificate expired at " + end(certificate) + ": replace it");
        }
    }

    /** A line for the log, from 30 days before the first certificate expires. */
    public static Optional<String> expiryWarning(String certificatePem, String source, Instant now) {
        Instant end = end(PemText.certificate(certificatePem, source));
        return now.isBefore(end.minus(WARNING_TIME))
                ? Optional.empty()
                : Optional.of(
                        source + ": the certificate " + (now.isAfter(end) ? "expired" : "expires") + " at " + end);
    }

    /** P-256, because browsers refuse Ed25519. */
    static String newHttpKey() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            return PemText.of(
                    "PRIVATE KEY", generator.generateKeyPair().getPrivate().getEncoded());
        } catch (GeneralSecurityException e) {
            throw new StartupException("this JDK cannot make a P-256 key: " + e.getMessage(), e);
        }
    }

    /** A certificate for the member's HTTP host and for loopback. Empty if the key is not from {@link #newHttpKey}. */
    static Optional<String> forHttp(Card card, PrivateKey key, Instant now) {
        var curve = ECNamedCurveTable.getByOID(X9ObjectIdentifiers.prime256v1);
        if (!(key instanceof ECPrivateKey own && own.getParams().getOrder().equals(curve.getN()))) {
            return Optional.empty();
        }
        byte[] point = curve.getG().multiply(own.getS()).getEncoded(false);
        SubjectPublicKeyInfo publicKey = new SubjectPublicKeyInfo(
                new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, X9ObjectIdentifiers.prime256v1), point);
        // Clients look a trusted certificate up by its name, so no two keys may share one.
        X500Name subject =
                new X500Name(NAME_PREFIX + card.member() + " " + HexFormat.of().formatHex(point, 1, 9));
        return Optional.of(forHttp(card, subject, publicKey, key, now));
    }

    /** Whether a member made this certificate, and not an operator. */
    static boolean isOurs(X509Certificate certificate) {
        return certificate.getSubjectX500Principal().getName().startsWith(NAME_PREFIX)
                && certificate.getSubjectX500Principal().equals(certificate.getIssuerX500Principal());
    }

    /**
     * The next certificate, if one of ours is in its last days or the member has moved to a host that it does not name.
     * The key and the subject stay, so a client that pinned the key goes on.
     */
    static Optional<String> renewed(Card card, X509Certificate old, PrivateKey key, Instant now) {
        if (!isOurs(old) || !matches(old, key)) {
            return Optional.empty();
        }
        try {
            X509CertificateHolder fields = new X509CertificateHolder(old.getEncoded());
            GeneralNames hosts = GeneralNames.fromExtensions(fields.getExtensions(), Extension.subjectAlternativeName);
            boolean named = hosts != null
                    && List.of(hosts.getNames()).contains(name(card.http().host()));
            return named && now.isBefore(end(old).minus(RENEWAL_TIME))
                    ? Optional.empty()
                    : Optional.of(forHttp(card, fields.getSubject(), fields.getSubjectPublicKeyInfo(), key, now));
        } catch (GeneralSecurityException | IOException e) {
            throw new StartupException("cannot renew the certificate: " + e.getMessage(), e);
        }
    }

    private static String forHttp(
            Card card, X500Name subject, SubjectPublicKeyInfo publicKey, PrivateKey key, Instant now) {
        GeneralName[] hosts = Stream.of(card.http().host(), "localhost", "127.0.0.1", "::1")
                .distinct()
                .map(Certificates::name)
                .toArray(GeneralName[]::new);
        try {
            X509v3CertificateBuilder builder = builder(subject, publicKey, now)
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                    .addExtension(
                            Extension.extendedKeyUsage, false, new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth))
                    .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(hosts));
            return PemText.of(
                    "CERTIFICATE", sign(builder, "SHA256withECDSA", key).getEncoded());
        } catch (GeneralSecurityException | IOException e) {
            throw new StartupException("this JDK cannot make a P-256 certificate: " + e.getMessage(), e);
        }
    }

    private static boolean matches(X509Certificate certificate, PrivateKey key) {
        String algorithm = switch (key.getAlgorithm()) {
            case "RSA", "RSASSA-PSS" -> "SHA256withRSA";
            case "EC" -> "SHA256withECDSA";
            default -> key.getAlgorithm();
        };
        try {
            Signature signature = Signature.getInstance(algorithm);
            signature.initSign(key);
            signature.update((byte) 1);
            byte[] signed = signature.sign();
            signature.initVerify(certificate.getPublicKey());
            signature.update((byte) 1);
            return signature.verify(signed);
        } catch (GeneralSecurityException otherKindOfKey) {
            return false;
        }
    }

    private static Instant end(X509Certificate certificate) {
        return certificate.getNotAfter().toInstant();
    }

    private static X509v3CertificateBuilder builder(X500Name subject, SubjectPublicKeyInfo publicKey, Instant now) {
        BigInteger serial = new BigInteger(64, new SecureRandom()).setBit(64);
        Instant start = now.minus(Duration.ofDays(1));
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

    private static GeneralName name(String host) {
        boolean ip = NetUtil.isValidIpV4Address(host) || NetUtil.isValidIpV6Address(host);
        return new GeneralName(ip ? GeneralName.iPAddress : GeneralName.dNSName, host);
    }
}
