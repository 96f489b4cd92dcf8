package io.stillframe.internal.safety;

import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Counts endorsements. A view that n - f members endorse under this member's nonces is certified, in whichever round or
 * epoch they arrive, and it answers the operations that began before the oldest of those nonces.
 *
 * <p>Nonces count up from a random start, so that none is used twice, even across restarts.
 */
public final class Certifier {
    /** Stands in a message that endorses nothing. No member issues it. */
    public static final long NO_NONCE = 0;

    private final int quorum;
    private final long firstNonce;
    private final Consumer<View> onCertified;
    private final Consumer<String> onConflict;
    /** For each endorser, its latest endorsements, by their stamps so as to keep no state alive. */
    private final List<Map<List<Stamp>, Long>> endorsements;

    private long lastNonce;
    private View certified;
    private long certifiedNonce;

    /**
     * Starts with no view certified.
     *
     * @param onCertified is given each certified view that is greater than all before it
     * @param onConflict is told if two certified views are not comparable, which takes more than f faulty members
     */
    public Certifier(Cluster cluster, long firstNonce, Consumer<View> onCertified, Consumer<String> onConflict) {
        this.quorum = cluster.quorum();
        this.firstNonce = firstNonce;
        this.onCertified = onCertified;
        this.onConflict = onConflict;
        this.endorsements = Stream.<Map<List<Stamp>, Long>>generate(LinkedHashMap::new)
                .limit(cluster.n())
                .toList();
        this.lastNonce = firstNonce - 1;
        this.certified = View.initial(cluster.n());
    }

    /** The nonce that the next Collect will carry: what an operation that begins now must wait for. */
    public long nextNonce() {
        return lastNonce + 1;
    }

    public long issueNonce() {
        return ++lastNonce;
    }

    /** The highest certified view. */
    public View view() {
        return certified;
    }

    /** Whether {@link #view} is at least every view that was certified, anywhere, before this nonce was issued. */
    public boolean freshFor(long nonce) {
        return certifiedNonce >= nonce;
    }

    /** Whether any view has been certified since this member started. */
    public boolean started() {
        return freshFor(firstNonce);
    }

    /** Counts one endorsement, unless this member lacks a state of the view and so could not answer from it. */
    public void count(int endorser, View view, long nonce) {
        if (nonce < firstNonce
                || nonce > lastNonce
                || !view.hasStates()
                || (freshFor(nonce) && view.equals(certified))) {
            return;
        }
        List<Stamp> stamps = view.stamps();
        Map<List<Stamp>, Long> latest = endorsements.get(endorser);
        Long earlier = latest.remove(stamps);
        latest.put(stamps, earlier == null ? nonce : Math.max(earlier, nonce));
        if (latest.size() > 2 * endorsements.size() + 8) {
            latest.remove(latest.keySet().iterator().next());
        }

        long[] nonces = new long[endorsements.size()];
        Arrays.setAll(nonces, member -> endorsements.get(member).getOrDefault(stamps, NO_NONCE));
        Arrays.sort(nonces);
        long oldestOfQuorum = nonces[nonces.length - quorum];
        if (oldestOfQuorum != NO_NONCE) {
            certify(view, oldestOfQuorum);
        }
    }

    private void certify(View view, long nonce) {
        if (!View.LATTICE.comparable(view, certified)) {
            onConflict.accept(
                    "two certified views conflict, so more than f members are faulty: " + view + " and " + certified);
            return;
        }
        certifiedNonce = Math.max(certifiedNonce, nonce);
        if (!view.leq(certified)) {
            certified = view;
            onCertified.accept(view);
        }
    }
}
