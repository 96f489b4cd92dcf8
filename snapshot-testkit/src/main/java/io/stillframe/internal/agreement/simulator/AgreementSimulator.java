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
public final class AgreementSimulator {
    private final Keyring keyring = new Keyring();

    public AgreementResult run(AgreementScenario scenario) {
        return execute(new RunState(scenario, keyring), null);
    }

    /** Runs a scenario and describes it, line by line. */
    public AgreementResult trace(AgreementScenario scenario, Consumer<String> out) {
        RunState state = new RunState(scenario, keyring);
        return execute(state, new TracePrinter(state, out));
    }

    private static AgreementResult execute(RunState state, @Nullable TracePrinter printer) {
        AgreementScenario scenario = state.scenario;
        FaultyMembers liars = (state.liars.isEmpty() ? Adversary.SILENT : scenario.adversary()).create.apply(state);
        PropertyChecker checker = new PropertyChecker(state);
        long allMessages = 0;
        long allBytes = 0;
        while (state.round < checker.haltingBound() && state.advance()) {
            if (state.phase == RoundPhase.LEAD) {
                checker.gradecastBegins();
            }
            long receivers = scenario.n() - 1L;
            long messages = receivers * state.sent.size();
            long bytes = receivers
                    * state.sent.entrySet().stream()
                            .mapToLong(sent -> checker.encodedSize(sent.getKey(), sent.getValue()))
                            .sum();
            long lies = deliver(state, liars);
            if (state.phase.endsGradecast()) {
                checker.gradecastEnded();
            }
            if (printer != null) {
                printer.roundEnded(messages, bytes, lies);
            }
            allMessages += messages;
            allBytes += bytes;
        }
        int decidedBy = state.correct.stream()
                .mapToInt(member -> member.decidedIn)
                .max()
                .orElseThrow();
        return new AgreementResult(scenario, checker.finish(), decidedBy, state.round, allMessages, allBytes);
    }

    /** Closes the round at each correct member, and counts the liars' messages. */
    private static long deliver(RunState state, FaultyMembers liars) {
        liars.prepare();
        long lies = 0;
        Map<ObservedMember, List<@Nullable Message<Atoms>>> inboxes = new LinkedHashMap<>();
        for (ObservedMember member : state.running) {
            List<@Nullable Message<Atoms>> heard = new ArrayList<>(Collections.nCopies(state.scenario.n(), null));
            state.sent.forEach(heard::set);
            for (int liar : state.liars) {
                Message<Atoms> lie = liars.message(liar, member);
                lies += lie == null || lie.isEmpty() ? 0 : 1;
                heard.set(liar, lie);
            }
            inboxes.put(member, heard);
        }
        inboxes.forEach((member, heard) -> member.close(state.round, heard));
        return lies;
    }
}
