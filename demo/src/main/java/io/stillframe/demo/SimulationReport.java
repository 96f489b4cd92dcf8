package io.stillframe.demo;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.stillframe.internal.agreement.PaperBounds;
import io.stillframe.internal.agreement.simulator.Adversary;
import io.stillframe.internal.agreement.simulator.AgreementResult;
import io.stillframe.internal.agreement.simulator.AgreementScenario;
import io.stillframe.internal.agreement.simulator.AgreementSummary;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** What {@code stillframe simulate} prints. */
final class SimulationReport {
    private final AgreementScenario first;
    private final Map<Adversary, AgreementSummary> byAdversary = new EnumMap<>(Adversary.class);
    private AgreementSummary all = AgreementSummary.EMPTY;

    SimulationReport(AgreementScenario first) {
        this.first = first;
    }

    void add(AgreementResult outcome) {
        Adversary adversary = outcome.scenario().adversary();
        byAdversary.put(
                adversary,
                byAdversary.getOrDefault(adversary, AgreementSummary.EMPTY).plus(outcome));
        all = all.plus(outcome);
    }

    long violations() {
        return all.violations();
    }

    String title() {
        return first.algorithm() + (first.signed() ? ", signed" : ", plain") + ": n = " + first.n() + ", f = "
                + first.f() + ", " + first.liars() + " lying";
    }

    String table() {
        StringBuilder text = new StringBuilder(String.format("%s%n%n", title()));
        text.append(row("adversary", "runs", "violations", "decided by", "rounds", "messages", "bytes"));
        byAdversary.forEach((adversary, summary) -> text.append(row(adversary.toString(), summary)));
        text.append(row("all", all));
        text.append(row("bound", "", "", roundBound(), roundBound(), messageBound(), ""));
        text.append(String.format("%nEach figure is that of the worst run, and counts what correct members sent.%n"));
        AgreementResult broken = all.firstBroken();
        if (broken != null) {
            text.append(String.format(
                    "%nThe first violation:%n%sTo watch it: %s%n", verdict(broken), replay(broken.scenario())));
        }
        return text.toString();
    }

    String json() {
        ObjectNode root = JsonNodeFactory.instance
                .objectNode()
                .put("algorithm", first.algorithm().toString())
                .put("signed", first.signed())
                .put("members", first.n())
                .put("faulty", first.f())
                .put("liars", first.liars())
                .put("seed", first.seed())
                .put("roundBound", roundBound())
                .put("messageBound", messageBound());
        ArrayNode adversaries = fill(root, all).putArray("adversaries");
        byAdversary.forEach(
                (adversary, summary) -> fill(adversaries.addObject().put("adversary", adversary.toString()), summary));
        AgreementResult broken = all.firstBroken();
        if (broken != null) {
            ObjectNode properties = root.putObject("firstViolation")
                    .put("replay", replay(broken.scenario()))
                    .putObject("properties");
            broken.violations().forEach((property, witness) -> properties.put(property.toString(), witness));
        }
        return root.toPrettyString() + System.lineSeparator();
    }

    static String verdict(AgreementResult outcome) {
        StringBuilder text = new StringBuilder();
        outcome.violations()
                .forEach((property, witness) -> text.append(String.format("  %s: %s%n", property, witness)));
        return text.isEmpty() ? String.format("no violation%n") : text.toString();
    }

    private static ObjectNode fill(ObjectNode node, AgreementSummary summary) {
        return node.put("runs", summary.runs())
                .put("violations", summary.violations())
                .put("maxDecidedBy", summary.maxDecidedBy())
                .put("maxRounds", summary.maxRounds())
                .put("maxMessages", summary.maxMessages())
                .put("maxBytes", summary.maxBytes());
    }

    private static String replay(AgreementScenario run) {
        return "stillframe simulate --algorithm " + run.algorithm() + (run.signed() ? " --signed" : "") + " --members "
                + run.n() + " --faulty " + run.f() + " --liars " + run.liars() + " --adversary " + run.adversary()
                + " --inputs " + run.inputs() + " --seed " + run.seed() + " --trace";
    }

    private int roundBound() {
        return PaperBounds.rounds(first.algorithm(), first.signed(), first.n(), first.f(), Integer.MAX_VALUE);
    }

    /** One message from each correct member to each other member in each round. */
    private long messageBound() {
        return (long) roundBound() * (first.n() - first.liars()) * (first.n() - 1);
    }

    private static String row(String name, AgreementSummary worst) {
        return row(
                name,
                worst.runs(),
                worst.violations(),
                worst.maxDecidedBy(),
                worst.maxRounds(),
                worst.maxMessages(),
                worst.maxBytes());
    }

    private static String row(Object... cells) {
        return String.format(Locale.ROOT, "%-10s %6s %11s %11s %7s %9s %11s", cells)
                        .stripTrailing()
                + System.lineSeparator();
    }
}
