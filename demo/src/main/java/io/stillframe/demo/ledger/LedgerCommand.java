package io.stillframe.demo.ledger;

import io.stillframe.client.HttpStillframe;
import io.stillframe.client.Proof;
import io.stillframe.client.Verifier;
import io.stillframe.demo.ledger.Auditor.Finding;
import io.stillframe.demo.local.Directories;
import io.stillframe.demo.local.InProcessCluster;
import io.stillframe.internal.config.ClusterFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Runs the banks and their auditor. */
@Command(
        name = "ledger",
        description =
                "Banks pay each other while an auditor reads their totals, atomically and one by one. The auditor keeps a proof, and checks it with the cluster stopped.",
        footer = {
            "",
            "Examples:",
            "  stillframe example ledger",
            "  stillframe example ledger --url http://127.0.0.1:7400 --url http://127.0.0.1:7401"
        })
public final class LedgerCommand implements Callable<Integer> {
    private static final String PROOF = "ledger.proof";

    @Spec
    private @Nullable CommandSpec spec;

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "A running member to be a bank; give two or more of one cluster. It writes the object "
                    + BankTotals.OBJECT + ". Default: four new members on loopback.")
    private List<String> urls = new ArrayList<>();

    @Option(names = "--audits", paramLabel = "N", description = "How many of each kind. Default: ${DEFAULT-VALUE}.")
    private int audits = 200;

    @Option(
            names = "--cluster",
            paramLabel = "FILE",
            description = "With --url: their cluster.json, so that the auditor can keep a proof.")
    private @Nullable Path clusterFile;

    @Option(
            names = "--keep",
            paramLabel = "DIR",
            description = "Leaves the proof and the cluster file there, for `stillframe verify`.")
    private @Nullable Path keep;

    @Override
    public Integer call() throws IOException {
        if (audits < 1 || urls.size() == 1) {
            throw new ParameterException(
                    Objects.requireNonNull(spec).commandLine(),
                    audits < 1 ? "--audits must be at least 1" : "a payment needs two banks: give --url again");
        }
        Path dir = keep == null ? Files.createTempDirectory("stillframe-ledger") : Files.createDirectories(keep);
        try {
            int falseAlarms;
            if (urls.isEmpty()) {
                try (InProcessCluster cluster = new InProcessCluster(4)) {
                    falseAlarms = run(cluster.urls(), cluster.file(), dir);
                }
                out().println("The cluster has stopped.");
            } else {
                falseAlarms = run(urls, clusterFile, dir);
            }
            return falseAlarms + (urls.isEmpty() || clusterFile != null ? checkProof(dir) : 0) == 0 ? 0 : 1;
        } finally {
            if (keep == null) {
                Directories.delete(dir);
            }
        }
    }

    private PrintWriter out() {
        return Objects.requireNonNull(spec).commandLine().getOut();
    }

    /** The auditor asks one bank, and need not trust it. */
    private void keepProof(String url, Path trusted, Path dir) throws IOException {
        Proof proof = HttpStillframe.at(url)
                .verify(trusted)
                .buildProofClient()
                .scanAll(List.of(BankTotals.OBJECT))
                .join();
        Files.write(dir.resolve(PROOF), proof.toBytes());
        Files.write(ClusterFile.path(dir), Files.readAllBytes(trusted));
        out().println();
        out().println("The auditor keeps a proof of the ledger, of " + proof.toBytes().length + " bytes.");
    }

    /** Returns how many findings the proof has. */
    private int checkProof(Path dir) throws IOException {
        Proof proof = Verifier.trusting(ClusterFile.path(dir)).verify(dir.resolve(PROOF));
        List<Finding> findings = Auditor.auditProof(proof);
        out().println("  the proof    " + (findings.isEmpty() ? "the books agree" : findings.get(0)) + ", as members "
                + proof.signers() + " have signed");
        return findings.size();
    }

    private int run(List<String> members, @Nullable Path trusted, Path dir) throws IOException {
        List<Bank> banks = members.stream()
                .map(url -> new Bank(HttpStillframe.at(url).build()))
                .toList();
        if (banks.stream().map(Bank::number).distinct().count() < banks.size()) {
            throw new IllegalArgumentException("two of the URLs lead to the same member");
        }
        PrintWriter out = out();
        out.println(banks.size() + " banks publish what they have sent and received. All are honest.");
        int falseAlarms = onePayment(banks, out) + manyPayments(banks, out);
        if (trusted != null) {
            keepProof(members.get(0), trusted, dir);
        }
        return falseAlarms;
    }

    /** Causes the race once, step by step. Returns the atomic scan's findings. */
    private static int onePayment(List<Bank> banks, PrintWriter out) {
        Auditor auditor = new Auditor(banks);
        Bank payer = banks.get(0);
        Bank payee = banks.get(1);
        out.println();
        out.println("Bank " + payer.number() + " pays bank " + payee.number()
                + " 100, just after the auditor has asked it:");
        List<Finding> oneByOne = auditor.auditOneByOne(asked -> {
            if (asked.equals(payer)) {
                payer.pay(payee, 100);
            }
        });
        List<Finding> atomic = auditor.auditAtomically();
        out.println("  one by one   " + (oneByOne.isEmpty() ? "the books agree" : oneByOne.get(0)));
        out.println("  atomic scan  " + (atomic.isEmpty() ? "the books agree" : atomic.get(0)));
        return atomic.size();
    }

    /** The race at full speed. Returns how many atomic scans had findings. */
    private int manyPayments(List<Bank> banks, PrintWriter out) {
        out.println();
        out.println("All pay each other as fast as they can, during " + audits + " audits of each kind:");
        Auditor auditor = new Auditor(banks);
        AtomicBoolean open = new AtomicBoolean(true);
        ExecutorService tellers = Executors.newFixedThreadPool(banks.size());
        List<CompletableFuture<Integer>> payments = banks.stream()
                .map(bank -> CompletableFuture.supplyAsync(() -> trade(bank, banks, open), tellers))
                .toList();
        int oneByOne = 0;
        int atomic = 0;
        try {
            for (int audit = 0; audit < audits; audit++) {
                oneByOne += auditor.auditOneByOne(asked -> {}).isEmpty() ? 0 : 1;
                atomic += auditor.auditAtomically().isEmpty() ? 0 : 1;
            }
        } finally {
            open.set(false);
            tellers.shutdown();
        }
        int paid = payments.stream().mapToInt(CompletableFuture::join).sum();
        out.println("  one by one   " + oneByOne + " saw money received before it was sent");
        out.println("  atomic scan  " + atomic + " saw money received before it was sent");
        out.println("  payments     " + paid);
        return atomic;
    }

    private static int trade(Bank bank, List<Bank> banks, AtomicBoolean open) {
        List<Bank> others = banks.stream().filter(other -> !other.equals(bank)).toList();
        RandomGenerator random = ThreadLocalRandom.current();
        int payments = 0;
        do {
            bank.pay(others.get(random.nextInt(others.size())), random.nextInt(1, 100));
            payments++;
        } while (open.get());
        return payments;
    }
}
