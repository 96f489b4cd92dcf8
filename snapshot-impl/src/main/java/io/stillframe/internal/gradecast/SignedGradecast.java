package io.stillframe.internal.gradecast;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Gradecast of single values for f &lt; n/2, after Katz and Koo. Rounds 3 and 4 are in {@link SignedVoting}. */
record SignedGradecast<T>(int iteration, StatementSigner<T> signer, Admission<T> admission, SignedVoting<T> voting) {
    /** Round 1: the leader signs its value and sends it. */
    Round<T> lead(Claim<T> mine) {
        return new Round<>(Message.ofSigned(List.of(new Signed<>(mine, signer.sign(led(mine))))), this::forward);
    }

    /** Round 2: pass on what each leader signed, admitted or not, since it is evidence. */
    private Round<T> forward(List<Message<T>> leads) {
        Map<Integer, Signed<T>> received = new LinkedHashMap<>();
        for (int leader = 0; leader < leads.size(); leader++) {
            List<Signed<T>> sent = leads.get(leader).signed();
            if (sent.size() == 1 && sent.get(0).claim().proposer() == leader && byItsLeader(sent.get(0))) {
                received.put(leader, sent.get(0));
            }
        }
        return new Round<>(Message.ofSigned(received.values()), forwards -> vote(received, forwards));
    }

    /** Two correct members that got different values have told each other, so at most one value gets correct votes. */
    private Round<T> vote(Map<Integer, Signed<T>> received, List<Message<T>> forwards) {
        Map<Integer, Claim<T>> uncontested = new LinkedHashMap<>();
        received.forEach((leader, signed) -> uncontested.put(leader, signed.claim()));
        for (Message<T> message : forwards) {
            for (Signed<T> forwarded : message.signed()) {
                Claim<T> mine = uncontested.get(forwarded.claim().proposer());
                if (mine != null && !mine.equals(forwarded.claim())) {
                    if (!byItsLeader(forwarded)) {
                        break; // Only a liar forwards a forgery, so the rest of its message is not checked.
                    }
                    uncontested.remove(mine.proposer());
                }
            }
        }
        uncontested.values().removeIf(claim -> !admission.admits(claim.proposer(), claim));
        return voting.vote(uncontested.values());
    }

    private boolean byItsLeader(Signed<T> signed) {
        Claim<T> claim = signed.claim();
        List<Signature> signatures = signed.signatures();
        return claim.group() == 0
                && signatures.size() == 1
                && signatures.get(0).signer() == claim.proposer()
                && signer.verify(led(claim), signatures.get(0));
    }

    private Statement<T> led(Claim<T> claim) {
        return new Statement<>(Statement.SigningRound.LEAD, iteration, claim);
    }
}
