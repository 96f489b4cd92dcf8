package io.stillframe.client.internal;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A host name with an underscore, as containers often have. The JDK's HTTP clients refuse those, so requests go to the
 * host's address, and the certificate is checked here for its name.
 */
public record UnderscoreHost(String name, int port) {
    private static final Pattern AUTHORITY = Pattern.compile("(?=.*_)([A-Za-z0-9_.-]{1,253})(?::([0-9]{1,5}))?");
    private static final int DNS_NAME = 2;

    /** The URL's host, if it is of this kind. */
    public static @Nullable UnderscoreHost of(URI url) {
        Matcher parts = AUTHORITY.matcher(String.valueOf(url.getRawAuthority()));
        return parts.matches()
                ? new UnderscoreHost(parts.group(1), parts.group(2) == null ? -1 : Integer.parseInt(parts.group(2)))
                : null;
    }

    /** A URL that the JDK takes: the same, or for such a host one with its present address. */
    public static URI reachable(URI url) throws UnknownHostException {
        UnderscoreHost host = of(url);
        if (host == null) {
            return url;
        }
        String address = InetAddress.getByName(host.name).getHostAddress();
        return URI.create(url.getScheme() + "://" + (address.contains(":") ? "[" + address + "]" : address)
                + (host.port < 0 ? "" : ":" + host.port) + url.getRawPath());
    }

    void check(X509Certificate certificate) throws CertificateException {
        Collection<List<?>> names = certificate.getSubjectAlternativeNames();
        if (names == null
                || names.stream()
                        .noneMatch(
                                each -> each.get(0).equals(DNS_NAME) && name.equalsIgnoreCase((String) each.get(1)))) {
            throw new CertificateException("the certificate does not name " + name);
        }
    }
}
