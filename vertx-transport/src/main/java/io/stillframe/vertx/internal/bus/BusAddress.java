package io.stillframe.vertx.internal.bus;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The event bus address {@code stillframe/NAME/MEMBER}. It names its member, so no registry is needed to route it. */
final class BusAddress {
    static final int MAX_LENGTH = 128;

    private static final String NAME = "[A-Za-z0-9._:-]{1,100}";
    private static final Pattern ADDRESS = Pattern.compile("stillframe/" + NAME + "/(0|[1-9][0-9]{0,8})");

    private BusAddress() {}

    static String of(String name, int member) {
        if (!name.matches(NAME)) {
            throw new IllegalArgumentException("a transport's name is 1 to 100 of A-Z a-z 0-9 . _ : -");
        }
        if (member < 0) {
            throw new IllegalArgumentException("members are numbered from 0, not " + member);
        }
        return "stillframe/" + name + "/" + member;
    }

    /** The member that an address belongs to, or -1 if it is not one of ours. */
    static int member(String address) {
        Matcher parts = ADDRESS.matcher(address);
        return parts.matches() ? Integer.parseInt(parts.group(1)) : -1;
    }
}
