package io.stillframe.demo.ledger;

import io.stillframe.Snapshot;
import io.stillframe.client.Proof;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Looks for money that was received but not sent, with two ways of reading the totals. */
final class Auditor {
    /** More received than was sent. */
    record Finding(int payer, int payee, long sent, long received) {
        @Override
        public String toString() {
            return "bank " + payee + " has received " + received + " from bank " + payer + ", which has sent it "
                    + sent;
        }
    }

    private final List<Bank> banks;

    Auditor(List<Bank> banks) {
        this.banks = banks;
    }

    /** One scan holds every bank's totals as they were at one instant. */
    List<Finding> auditAtomically() {
        Snapshot<BankTotals> ledger = scan(banks.get(0));
        Map<Integer, BankTotals> books = new TreeMap<>();
        banks.forEach(
                bank -> books.put(bank.number(), ledger.segment(bank.number()).orElse(BankTotals.NONE)));
        return findings(books);
    }

    /** Needs no bank and no network: the proof and the cluster's public file are enough. */
    static List<Finding> auditProof(Proof proof) {
        Map<Integer, BankTotals> books = new TreeMap<>();
        proof.objects(BankTotals.class)
                .get(BankTotals.OBJECT)
                .segments()
                .forEach(segment -> books.put(segment.member(), segment.orElse(BankTotals.NONE)));
        return findings(books);
    }

    /**
     * Asks each bank in turn for its own totals, as one would without snapshots. Payments continue between the answers.
     */
    List<Finding> auditOneByOne(Consumer<Bank> afterAsking) {
        Map<Integer, BankTotals> books = new TreeMap<>();
        for (Bank bank : banks) {
            books.put(bank.number(), scan(bank).segment(bank.number()).orElse(BankTotals.NONE));
            afterAsking.accept(bank);
        }
        return findings(books);
    }

    private static Snapshot<BankTotals> scan(Bank through) {
        return through.member().scan(BankTotals.OBJECT, BankTotals.class).join();
    }

    private static List<Finding> findings(Map<Integer, BankTotals> books) {
        List<Finding> findings = new ArrayList<>();
        books.forEach((payer, payers) -> books.forEach((payee, payees) -> {
            if (payees.receivedFrom(payer) > payers.sentTo(payee)) {
                findings.add(new Finding(payer, payee, payers.sentTo(payee), payees.receivedFrom(payer)));
            }
        }));
        return findings;
    }
}
