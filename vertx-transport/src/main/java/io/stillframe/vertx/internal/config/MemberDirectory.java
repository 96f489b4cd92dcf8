package io.stillframe.vertx.internal.config;

import io.stillframe.internal.trust.Identity;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The private directory {@code member-I}, with a key that is known to be the one on the member's card. */
public final class MemberDirectory {
    private static final String KEY_FILE = "member.key";
    private static final String KEY_LABEL = "stillframe-private-key";
    private static final Pattern KEY = Pattern.compile(KEY_LABEL + " ([0-9]{1,9}) (\\S+)");

    /** It lies inside {@code data/}, so whatever loses the data loses this too, and the member cannot pass for new. */
    private static final String NEVER_STARTED = "never-started";

    private final Path path;
    private final Card card;
    private final Identity identity;

    private MemberDirectory(Path path, Card card, Identity identity) {
        this.path = path;
        this.card = card;
        this.identity = identity;
    }

    public static Path path(Path clusterDirectory, int member) {
        return clusterDirectory.resolve("member-" + member);
    }

    /** Reads a member's key, and checks it against the cluster file. */
    public static MemberDirectory open(Path clusterDirectory, ClusterFile file, int member) {
        Card card = file.member(member);
        Path path = path(clusterDirectory, member);
        if (Files.notExists(path)) {
            throw new StartupException(path + " does not exist: member " + member + " runs where its key was made");
        }
        Path keyFile = path.resolve(KEY_FILE);
        Identity identity = readKey(keyFile);
        int owner = file.cluster().keys().indexOf(identity.publicKeys());
        if (owner != member) {
            throw new StartupException(
                    keyFile + " is the wrong key for member " + member + ": in " + ClusterFile.path(clusterDirectory)
                            + " it is " + (owner < 0 ? "no one's" : "member " + owner + "'s"));
        }
        return new MemberDirectory(path, card, identity);
    }

    static void create(Path clusterDirectory, Card card, Identity identity) {
        MemberDirectory created = new MemberDirectory(path(clusterDirectory, card.member()), card, identity);
        Disk.createPrivateDirectory(created.path);
        String secret = Base64.getEncoder().encodeToString(identity.secret());
        Disk.writeSecret(created.path.resolve(KEY_FILE), KEY_LABEL + " " + Fields.FORMAT + " " + secret + "\n");
        created.http().create();
        Disk.createPrivateDirectory(created.data());
        created.markNeverStarted();
    }

    public Path path() {
        return path;
    }

    public Card card() {
        return card;
    }

    public Identity identity() {
        return identity;
    }

    public HttpSecrets http() {
        return new HttpSecrets(path, card);
    }

    public Path data() {
        return path.resolve("data");
    }

    /** True just once in a key's life: the member has promised nothing yet, so it may begin with an empty store. */
    public boolean claimFirstStart() {
        return Disk.delete(data().resolve(NEVER_STARTED));
    }

    /** Only for a member that has never sent a frame. */
    public void markNeverStarted() {
        Disk.write(data().resolve(NEVER_STARTED), "The member's first start replaces this file with its data.\n");
    }

    /** No complaint quotes the file, which is secret. */
    private static Identity readKey(Path file) {
        Matcher key = KEY.matcher(Disk.readSecret(file));
        if (!key.matches()) {
            throw new StartupException(file + " is not a Stillframe private key");
        }
        if (Integer.parseInt(key.group(1)) != Fields.FORMAT) {
            throw new StartupException(file + " has format " + key.group(1) + ", and this Stillframe reads only format "
                    + Fields.FORMAT + ": upgrade it");
        }
        try {
            return new Identity(Base64.getDecoder().decode(key.group(2)));
        } catch (IllegalArgumentException e) {
            throw new StartupException(file + " is damaged: restore it from a backup", e);
        }
    }
}
