package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.json.Spelling;
import io.stillframe.internal.gradecast.Claim;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Tells a run round by round. */
final class Transcript {
    private final Board board;
    private final Consumer<String> out;

    Transcript(Board board, Consumer<String> out) {
        this.board = board;
        this.out = out;
        out.accept("liars: " + board.liars);
        tell("propose", board.correct, member -> member.proposal);
    }

    void roundEnded(long messages, long bytes, long lies) {
        String phase = Spelling.of(board.phase);
        out.accept(String.format(
                Locale.ROOT,
                "round %2d  %-8s %5d messages, %7d bytes; %d from liars",
                board.round,
                phase,
                messages,
                bytes,
                lies));
        if (board.phase.endsGradecast()) {
            board.graded().forEach(this::tellGrades);
        }
        List<Member> deciding = board.running.stream()
                .filter(member -> member.decidedIn == board.round)
                .toList();
        tell("decide", deciding, member -> member.agreement.decision());
        List<Member> halting = board.running.stream()
                .filter(member -> member.agreement.halted())
                .toList();
        if (!halting.isEmpty()) {
            out.accept("    " + ids(halting) + " halt");
        }
    }

    /** One digit for each correct member, unless they all grade 2. */
    private void tellGrades(Claim<Atoms> claim) {
        if (board.running.stream().allMatch(member -> member.grade(claim) == 2)) {
            return;
        }
        char[] grades = ".".repeat(board.scenario.n()).toCharArray();
        board.running.forEach(member -> grades[member.id] = Character.forDigit(member.grade(claim), 10));
        String group = claim.group() == 0 ? "" : " in group " + claim.group();
        out.accept(
                "    grades " + new String(grades) + " for " + claim.proposer() + "'s " + show(claim.value()) + group);
    }

    private void tell(String verb, List<Member> members, Function<Member, Atoms> value) {
        members.stream()
                .collect(Collectors.groupingBy(value, LinkedHashMap::new, Collectors.toList()))
                .forEach((atoms, those) -> out.accept("    " + ids(those) + " " + verb + " " + show(atoms)));
    }

    private static List<Integer> ids(List<Member> members) {
        return members.stream().map(member -> member.id).toList();
    }

    private String show(Atoms atoms) {
        return atoms.show(board.scenario.n());
    }
}
