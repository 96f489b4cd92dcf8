package io.stillframe.internal.config;

import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.RocksStore;
import io.stillframe.internal.storage.Store;
import io.stillframe.internal.storage.StoreFiller;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import java.io.IOException;
import java.nio.file.FileSystemException;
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

    /** This marker is inside {@code data/}, so a member that lost its data is never mistaken for a new one. */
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
        ConfigFiles.createPrivateDirectory(created.path);
        String secret = Base64.getEncoder().encodeToString(identity.secret());
        ConfigFiles.writeSecret(
                created.path.resolve(KEY_FILE), KEY_LABEL + " " + ConfigValue.FORMAT + " " + secret + "\n");
        created.http().create();
        ConfigFiles.createPrivateDirectory(created.data());
        ConfigFiles.write(created.data().resolve(NEVER_STARTED), "The first start deletes this file.\n");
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

    /** A member's data directory, for which no key is needed. */
    public static Path data(Path clusterDirectory, int member) {
        return path(clusterDirectory, member).resolve("data");
    }

    /**
     * Opens the member's store, and blocks while it loads. Only a member that has never started gets an empty one.
     *
     * @param recover whether a store that is gone may be rebuilt from the other members
     */
    public Store openStore(Cluster cluster, boolean recover) {
        // An operator who asks to recover may have put back a copy that was made before the first start.
        boolean recovers = recover && cluster.n() > 1;
        boolean first = neverStarted();
        try {
            if (first && !RocksStore.exists(data()) && !recovers) {
                if (!cluster.start().isEmpty()) {
                    throw new StartupException(
                            data()
                                    + " is empty, but this cluster starts from backups: run `stillframe restore` here first, with the same backups and cards");
                }
                StoreFiller.createEmpty(data(), cluster, card.member());
            }
            Store store = RocksStore.open(data(), cluster, card.member(), recover);
            try {
                if (first && recovers) {
                    store.save(new Checkpoint(store.last().view(), 0, true));
                }
                ConfigFiles.delete(data().resolve(NEVER_STARTED));
                return store;
            } catch (IOException | RuntimeException e) {
                store.close();
                throw e;
            }
        } catch (FileSystemException e) {
            throw StartupException.cannot("open", data(), e);
        } catch (IOException e) {
            throw new StartupException(String.valueOf(e.getMessage()), e);
        }
    }

    /** If so, the member has promised nothing, and whatever its data directory holds may be replaced. */
    boolean neverStarted() {
        return Files.exists(data().resolve(NEVER_STARTED));
    }

    /** Whether that directory has the key on this card, and has never been used. */
    static boolean isUnused(Path path, Card card) {
        try {
            MemberDirectory member = new MemberDirectory(path, card, readKey(path.resolve(KEY_FILE)));
            return member.neverStarted() && member.identity.publicKeys().equals(card.keys());
        } catch (StartupException missingOrForeign) {
            return false;
        }
    }

    /** No error message quotes the file, which is secret. */
    private static Identity readKey(Path file) {
        Matcher key = KEY.matcher(ConfigFiles.readSecret(file));
        if (!key.matches()) {
            throw new StartupException(file + " is not a Stillframe private key");
        }
        if (Integer.parseInt(key.group(1)) != ConfigValue.FORMAT) {
            throw new StartupException(file + " has format " + key.group(1) + ", and this Stillframe reads only format "
                    + ConfigValue.FORMAT + ": upgrade it");
        }
        try {
            return new Identity(Base64.getDecoder().decode(key.group(2)));
        } catch (IllegalArgumentException e) {
            throw new StartupException(file + " is damaged: restore it from a backup", e);
        }
    }
}
