package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Claim;
import java.util.List;

/**
 * Which members get the liars' messages about one claim in one gradecast. The liars keep the correct members' support
 * just below each threshold, so that their own messages decide who crosses it.
 *
 * @param leadTo who gets the claim from its leader
 * @param supportTo who gets the liars' echoes, or their votes
 * @param confirmTo who gets their confirmations, or their forwards and a certificate
 */
record ClaimDelivery(
        int leader,
        Claim<Atoms> claim,
        List<ObservedMember> leadTo,
        List<ObservedMember> supportTo,
        List<ObservedMember> confirmTo) {
    /** As a correct leader would: grade 2 everywhere, if enough members admit the claim. */
    static ClaimDelivery toAll(RunState state, int leader, Claim<Atoms> claim) {
        return new ClaimDelivery(leader, claim, state.running, state.running, state.running);
    }

    /** Grade 2 at the chosen members and 1 at the others. */
    ClaimDelivery high(RunState state, List<ObservedMember> chosen) {
        return state.scenario.signed()
                ? new ClaimDelivery(leader, claim, fewestAdmitting(state), chosen, List.of())
                : new ClaimDelivery(
                        leader, claim, fewestAdmitting(state), state.some(state.running, state.justEnough()), chosen);
    }

    /** Grade 1 at the chosen members and 0 at the others. */
    ClaimDelivery low(RunState state, List<ObservedMember> chosen) {
        int confirmers = state.scenario.signed() ? 0 : state.scenario.f() + 1 - state.liars.size();
        return new ClaimDelivery(leader, claim, fewestAdmitting(state), state.some(state.running, confirmers), chosen);
    }

    private List<ObservedMember> fewestAdmitting(RunState state) {
        return state.some(state.admitting(leader, claim), state.justEnough());
    }
}
