package io.stillframe.internal.config;

import io.stillframe.internal.storage.RocksStore;
import io.stillframe.internal.storage.Store;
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
        ConfigFiles.write(created.data().resolve(NEVER_STARTED), "The first start replaces this file with the data.\n");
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

    /**
     * Opens the member's store, and blocks while it loads. Only a member that has never started gets an empty one.
     *
     * @param recover whether a store that is gone may be rebuilt from the other members
     */
    public Store openStore(Cluster cluster, boolean recover) {
        Path marker = data().resolve(NEVER_STARTED);
        // An operator who asks to recover may have restored a backup that was made before the first start.
        boolean first = Files.exists(marker) && !(recover && cluster.n() > 1);
        Store store;
        try {
            store = first ? createStore(cluster) : RocksStore.open(data(), cluster, card.member(), recover);
        } catch (FileSystemException e) {
            throw StartupException.cannot("open", data(), e);
        } catch (IOException e) {
            throw new StartupException(String.valueOf(e.getMessage()), e);
        }
        try {
            ConfigFiles.delete(marker);
            return store;
        } catch (StartupException e) {
            store.close();
            throw e;
        }
    }

    private Store createStore(Cluster cluster) throws IOException {
        try {
            RocksStore.create(data(), cluster, card.member());
        } catch (IOException refused) {
            // A first start that was interrupted may have created the store already.
            try {
                return RocksStore.open(data(), cluster, card.member(), false);
            } catch (IOException alsoRefused) {
                refused.addSuppressed(alsoRefused);
                throw refused;
            }
        }
        return RocksStore.open(data(), cluster, card.member(), false);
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
