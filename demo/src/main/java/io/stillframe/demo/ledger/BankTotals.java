package io.stillframe.demo.ledger;

import java.util.HashMap;
import java.util.Map;

/** What one bank has ever sent to and received from each other bank: its segment of the ledger. */
record BankTotals(Map<Integer, Long> sent, Map<Integer, Long> received) {
    static final String OBJECT = "example.ledger";
    static final BankTotals NONE = new BankTotals(Map.of(), Map.of());

    BankTotals {
        sent = Map.copyOf(sent);
        received = Map.copyOf(received);
    }

    long sentTo(int bank) {
        return sent.getOrDefault(bank, 0L);
    }

    long receivedFrom(int bank) {
        return received.getOrDefault(bank, 0L);
    }

    BankTotals afterSending(int bank, long amount) {
        return new BankTotals(plus(sent, bank, amount), received);
    }

    BankTotals afterReceiving(int bank, long amount) {
        return new BankTotals(sent, plus(received, bank, amount));
    }

    private static Map<Integer, Long> plus(Map<Integer, Long> totals, int bank, long amount) {
        Map<Integer, Long> raised = new HashMap<>(totals);
        raised.merge(bank, amount, Long::sum);
        return raised;
    }
}
