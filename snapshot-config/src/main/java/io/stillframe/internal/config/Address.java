package io.stillframe.internal.config;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where others reach a member. Nothing here makes a DNS query.
 *
 * @param host a name or an IP address, in lower case and without brackets
 */
public record Address(String host, int port) {
    private static final Pattern HOST_AND_PORT = Pattern.compile("(?:\\[([^]]+)]|([^:]+)):(-?[0-9]{1,9})");
    private static final Pattern NAME = Pattern.compile("(?=.*[a-z])[a-z0-9_][a-z0-9_.-]{0,252}");

    public Address {
        host = host.toLowerCase(Locale.ROOT);
        InetAddress ip = NetUtil.createInetAddressFromIpAddressString(host);
        if (ip != null) {
            host = NetUtil.toAddressString(ip);
        } else if (!NAME.matcher(host).matches()) {
            throw new StartupException("\"" + host + "\" is neither a host name nor an IP address");
        }
        if (ip != null && ip.isAnyLocalAddress()) {
            throw new StartupException("no one can connect to " + host + ": give the address that others use");
        }
        if (port < 1 || port > 65535) {
            throw new StartupException("port " + port + " is not from 1 to 65535");
        }
    }

    /** Reads {@code host:port} or {@code [::1]:port}. */
    public static Address parse(String text) {
        Matcher parts = HOST_AND_PORT.matcher(text.strip());
        if (!parts.matches()) {
            throw new StartupException("\"" + text + "\" is not host:port, such as 10.0.0.1:7500 or [::1]:7500");
        }
        return new Address(parts.group(parts.group(1) != null ? 1 : 2), Integer.parseInt(parts.group(3)));
    }

    /** Whether only this machine can reach the host. */
    public static boolean isLoopback(String host) {
        InetAddress ip = NetUtil.createInetAddressFromIpAddressString(host);
        return ip != null ? ip.isLoopbackAddress() : host.equalsIgnoreCase("localhost");
    }

    public boolean isLoopback() {
        return isLoopback(host);
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
