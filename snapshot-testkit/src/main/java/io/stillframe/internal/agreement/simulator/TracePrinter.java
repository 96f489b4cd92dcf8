package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.json.Spelling;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Prints a run round by round. */
final class TracePrinter {
    private final RunState state;
    private final Consumer<String> out;

    TracePrinter(RunState state, Consumer<String> out) {
        this.state = state;
        this.out = out;
        out.accept("liars: " + state.liars);
        print("propose", state.correct, member -> member.proposal);
    }

    void roundEnded(long messages, long bytes, long lies) {
        String phase = Spelling.of(state.phase);
        out.accept(String.format(
                Locale.ROOT,
                "round %2d  %-8s %5d messages, %7d bytes; %d from liars",
                state.round,
                phase,
                messages,
                bytes,
                lies));
        if (state.phase.endsGradecast()) {
            state.graded().forEach(this::printGrades);
        }
        List<ObservedMember> deciding = state.running.stream()
                .filter(member -> member.decidedIn == state.round)
                .toList();
        print("decide", deciding, member -> member.agreement.decision());
        List<ObservedMember> halting = state.running.stream()
                .filter(member -> member.agreement.halted())
                .toList();
        if (!halting.isEmpty()) {
            out.accept("    " + ids(halting) + " halt");
        }
    }

    /** One digit for each correct member, unless they all grade 2. */
    private void printGrades(Claim<Atoms> claim) {
        if (state.running.stream().allMatch(member -> member.grade(claim) == 2)) {
            return;
        }
        char[] grades = ".".repeat(state.scenario.n()).toCharArray();
        state.running.forEach(member -> grades[member.id] = Character.forDigit(member.grade(claim), 10));
        String group = claim.group() == 0 ? "" : " in group " + claim.group();
        out.accept(
                "    grades " + new String(grades) + " for " + claim.proposer() + "'s " + show(claim.value()) + group);
    }

    private void print(String verb, List<ObservedMember> members, Function<ObservedMember, Atoms> value) {
        members.stream()
                .collect(Collectors.groupingBy(value, LinkedHashMap::new, Collectors.toList()))
                .forEach((atoms, those) -> out.accept("    " + ids(those) + " " + verb + " " + show(atoms)));
    }

    private static List<Integer> ids(List<ObservedMember> members) {
        return members.stream().map(member -> member.id).toList();
    }

    private String show(Atoms atoms) {
        return atoms.show(state.scenario.n());
    }
}
