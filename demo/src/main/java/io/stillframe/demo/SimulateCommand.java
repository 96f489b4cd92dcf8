package io.stillframe.demo;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.agreement.PaperBounds;
import io.stillframe.internal.agreement.simulator.Adversary;
import io.stillframe.internal.agreement.simulator.AgreementResult;
import io.stillframe.internal.agreement.simulator.AgreementScenario;
import io.stillframe.internal.agreement.simulator.AgreementSimulator;
import io.stillframe.internal.agreement.simulator.Inputs;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** {@code stillframe simulate}. */
@Command(
        description = "Runs one-shot lattice agreement against seeded adversaries, and checks every property.",
        footer = {
            "",
            "Exits with 1 if a run breaks a property. Examples:",
            "  stillframe simulate --algorithm sqrt-f --members 13 --faulty 4",
            "  stillframe simulate --members 4 --faulty 1 --liars 2",
            "  stillframe simulate --members 7 --faulty 2 --adversary split-1-0 --seed 4 --trace"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SimulateCommand implements Callable<Integer> {
    private static final int DEFAULT_RUNS = 20;
    private static final long PROGRESS_NANOS = TimeUnit.SECONDS.toNanos(2);

    @Spec
    private CommandSpec spec;

    @Option(names = "--algorithm", paramLabel = "A", description = "${COMPLETION-CANDIDATES} (default: log-f).")
    private Algorithm algorithm = Algorithm.LOG_F;

    @Option(names = "--members", paramLabel = "N", description = "How many members there are (default: 7).")
    private int members = 7;

    @Option(names = "--faulty", paramLabel = "F", description = "The bound f (default: the most that N tolerate).")
    private @Nullable Integer faulty;

    @Option(names = "--liars", paramLabel = "T", description = "How many really lie (default: F). Try F + 1.")
    private @Nullable Integer liars;

    @Option(names = "--signed", description = "Use Ed25519 signatures, which allow f < n/2 rather than f < n/3.")
    private boolean signed;

    @Option(
            names = "--adversary",
            paramLabel = "X",
            converter = AdversaryName.class,
            description = "${COMPLETION-CANDIDATES} (default: each).")
    private @Nullable Adversary adversary;

    @Option(names = "--inputs", paramLabel = "I", description = "${COMPLETION-CANDIDATES} (default: in turn, by seed).")
    private @Nullable Inputs inputs;

    @Option(names = "--runs", paramLabel = "R", description = "Runs for each adversary (default: 20).")
    private @Nullable Integer runs;

    @Option(names = "--seed", paramLabel = "S", description = "The first run's seed; the next has S + 1 (default: 0).")
    private long seed;

    @Option(names = "--trace", description = "Print one run round by round (default adversary: random).")
    private boolean trace;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    private final AgreementSimulator simulator = new AgreementSimulator();

    @Override
    public Integer call() {
        if (runs != null && runs < 1) {
            throw usage("--runs must be at least 1, not " + runs);
        } else if (trace && (json || (runs != null && runs > 1))) {
            throw usage("--trace prints one run as text, so it cannot be used with --json or --runs");
        }
        AgreementScenario first = scenario(Objects.requireNonNullElse(adversary, Adversary.RANDOM), seed);
        PrintWriter out = spec.commandLine().getOut();
        SimulationReport report = new SimulationReport(first);
        if (trace) {
            out.println(report.title() + "; " + first.adversary() + ", " + first.inputs() + " inputs, seed " + seed);
            AgreementResult outcome = simulator.trace(first, out::println);
            report.add(outcome);
            out.print(SimulationReport.verdict(outcome));
        } else {
            runAll(report);
            out.print(json ? report.json() : report.table());
        }
        out.flush();
        return report.violations() == 0 ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private void runAll(SimulationReport report) {
        List<Adversary> adversaries = adversary == null ? List.of(Adversary.values()) : List.of(adversary);
        int each = Objects.requireNonNullElse(runs, DEFAULT_RUNS);
        long total = (long) each * adversaries.size();
        long done = 0;
        long told = System.nanoTime();
        // On a terminal one line is redrawn. In a log a new line is added, less often.
        boolean terminal = Ansi.AUTO.enabled();
        PrintWriter err = spec.commandLine().getErr();
        for (Adversary next : adversaries) {
            for (int run = 0; run < each; run++) {
                report.add(simulator.run(scenario(next, seed + run)));
                done++;
                if (System.nanoTime() - told > (terminal ? PROGRESS_NANOS / 4 : PROGRESS_NANOS)) {
                    told = System.nanoTime();
                    String line = "run " + done + " of " + total + ", " + report.violations() + " violations";
                    err.print(terminal ? "\r" + line : line + System.lineSeparator());
                    err.flush();
                }
            }
        }
        if (terminal) {
            err.print("\r\033[K");
            err.flush();
        }
    }

    private AgreementScenario scenario(Adversary against, long runSeed) {
        int f = Objects.requireNonNullElse(faulty, PaperBounds.tolerated(members, signed));
        Inputs proposed = Objects.requireNonNullElse(inputs, Inputs.of(runSeed));
        try {
            return new AgreementScenario(
                    algorithm, signed, members, f, liars == null ? f : liars, against, proposed, runSeed);
        } catch (IllegalArgumentException e) {
            throw usage(String.valueOf(e.getMessage()));
        }
    }

    /** picocli's own error message would list the constants' Java names too. */
    static final class AdversaryName implements ITypeConverter<Adversary> {
        @Override
        public Adversary convert(String name) {
            List<Adversary> all = List.of(Adversary.values());
            return all.stream()
                    .filter(each -> each.toString().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow(() -> new TypeConversionException("'" + name + "' is none of " + all));
        }
    }

    private ParameterException usage(String cause) {
        return new ParameterException(spec.commandLine(), cause);
    }
}
