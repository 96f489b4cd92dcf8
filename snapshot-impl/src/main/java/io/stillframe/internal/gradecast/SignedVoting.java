package io.stillframe.internal.gradecast;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * The last two rounds of a signed gradecast. A certificate is a quorum of n - f votes: it includes a correct member's,
 * and any member can verify it. A signature is only checked where it could change a grade.
 */
record SignedVoting<T>(
        int quorum, int iteration, StatementSigner<T> signer, BiFunction<Grades<T>, Traces<T>, Round<T>> then) {
    /** Sign a vote for each claim. */
    Round<T> vote(Collection<Claim<T>> claims) {
        List<Signed<T>> votes = claims.stream()
                .map(claim -> new Signed<>(claim, signer.sign(voted(claim))))
                .toList();
        return new Round<>(Message.ofSigned(votes), this::certify);
    }

    /** Send each quorum of votes to all, as a certificate. */
    private Round<T> certify(List<Message<T>> votes) {
        Map<Claim<T>, Map<Integer, Signature>> cast = new LinkedHashMap<>();
        for (int voter = 0; voter < votes.size(); voter++) {
            for (Signed<T> vote : votes.get(voter).signed()) {
                if (vote.signatures().size() == 1 && vote.signatures().get(0).signer() == voter) {
                    cast.computeIfAbsent(vote.claim(), first -> new LinkedHashMap<>())
                            .putIfAbsent(voter, vote.signatures().get(0));
                }
            }
        }
        Map<Claim<T>, Signed<T>> made = new LinkedHashMap<>();
        cast.values().removeIf(voters -> voters.size() < quorum);
        cast.forEach((claim, voters) -> {
            List<Signature> genuine = voters.values().stream()
                    .filter(signature -> signer.verify(voted(claim), signature))
                    .limit(quorum)
                    .toList();
            if (genuine.size() == quorum) {
                made.put(claim, new Signed<>(claim, genuine));
            }
        });
        return new Round<>(Message.ofSigned(made.values()), certificates -> grade(made, certificates));
    }

    /** Grade 2 for a certificate made here, which everyone now has; grade 1 for one that was only received. */
    private Round<T> grade(Map<Claim<T>, Signed<T>> made, List<Message<T>> certificates) {
        Map<Claim<T>, Signed<T>> held = collect(made, certificates);
        List<Signed<T>> unshared = held.values().stream()
                .filter(certificate -> !made.containsKey(certificate.claim()))
                .toList();
        Traces<T> traces = new Traces<>(unshared, later -> collect(held, later).keySet());
        return then.apply(new Grades<>(held.keySet(), made.keySet()), traces);
    }

    private Map<Claim<T>, Signed<T>> collect(Map<Claim<T>, Signed<T>> known, List<Message<T>> heard) {
        Map<Claim<T>, Signed<T>> held = new LinkedHashMap<>(known);
        for (Message<T> message : heard) {
            for (Signed<T> certificate : message.signed()) {
                if (!held.containsKey(certificate.claim())) {
                    if (!genuine(certificate)) {
                        break; // Only a liar sends a forgery, so the rest of its message is not checked.
                    }
                    held.put(certificate.claim(), certificate);
                }
            }
        }
        return held;
    }

    private boolean genuine(Signed<T> certificate) {
        List<Signature> votes = certificate.signatures();
        return votes.stream().mapToInt(Signature::signer).distinct().count() >= quorum
                && votes.stream().allMatch(vote -> signer.verify(voted(certificate.claim()), vote));
    }

    private Statement<T> voted(Claim<T> claim) {
        return new Statement<>(Statement.SigningRound.VOTE, iteration, claim);
    }
}
