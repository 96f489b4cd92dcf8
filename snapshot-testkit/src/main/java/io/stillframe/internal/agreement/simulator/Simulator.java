package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Message;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs scenarios. Reusing one simulator only saves work on signatures. Not safe to share between threads. */
public final class Simulator {
    private final Keyring keyring = new Keyring();

    public Outcome run(Scenario scenario) {
        return play(new Board(scenario, keyring), null);
    }

    /** Runs a scenario and tells it, line by line. */
    public Outcome trace(Scenario scenario, Consumer<String> out) {
        Board board = new Board(scenario, keyring);
        return play(board, new Transcript(board, out));
    }

    private static Outcome play(Board board, @Nullable Transcript transcript) {
        Scenario scenario = board.scenario;
        Liars liars = (board.liars.isEmpty() ? Adversary.SILENT : scenario.adversary()).recruit.apply(board);
        Referee referee = new Referee(board);
        long allMessages = 0;
        long allBytes = 0;
        while (board.round < referee.haltingBound() && board.advance()) {
            if (board.phase == Phase.LEAD) {
                referee.gradecastBegins();
            }
            long receivers = scenario.n() - 1L;
            long messages = receivers * board.sent.size();
            long bytes = receivers
                    * board.sent.entrySet().stream()
                            .mapToLong(sent -> referee.weigh(sent.getKey(), sent.getValue()))
                            .sum();
            long lies = deliver(board, liars);
            if (board.phase.endsGradecast()) {
                referee.gradecastEnded();
            }
            if (transcript != null) {
                transcript.roundEnded(messages, bytes, lies);
            }
            allMessages += messages;
            allBytes += bytes;
        }
        int decidedBy = board.correct.stream()
                .mapToInt(member -> member.decidedIn)
                .max()
                .orElseThrow();
        return new Outcome(scenario, referee.verdict(), decidedBy, board.round, allMessages, allBytes);
    }

    /** Closes the round at each correct member, and counts the liars' messages. */
    private static long deliver(Board board, Liars liars) {
        liars.prepare();
        long lies = 0;
        Map<Member, List<@Nullable Message<Atoms>>> inboxes = new LinkedHashMap<>();
        for (Member member : board.running) {
            List<@Nullable Message<Atoms>> heard = new ArrayList<>(Collections.nCopies(board.scenario.n(), null));
            board.sent.forEach(heard::set);
            for (int liar : board.liars) {
                Message<Atoms> lie = liars.message(liar, member);
                lies += lie == null || lie.isEmpty() ? 0 : 1;
                heard.set(liar, lie);
            }
            inboxes.put(member, heard);
        }
        inboxes.forEach((member, heard) -> member.close(board.round, heard));
        return lies;
    }
}
