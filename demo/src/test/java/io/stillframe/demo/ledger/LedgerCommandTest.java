package io.stillframe.demo.ledger;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.client.Verifier;
import io.stillframe.memory.InMemoryCluster;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class LedgerCommandTest {
    @Test
    void onlyReadingOneByOneSeesMoneyFromNowhereAndTheProofOutlivesTheCluster(@TempDir Path dir) throws IOException {
        StringWriter out = new StringWriter();

        int exit = new CommandLine(new LedgerCommand())
                .setOut(new PrintWriter(out))
                .execute("--audits", "20", "--keep", dir.toString());

        // The concurrent payments mislead the one-by-one auditor only by chance; the single staged payment always does.
        String report = out.toString();
        assertEquals(0, exit, report);
        assertTrue(report.contains("one by one   bank 1 has received 100 from bank 0, which has sent it 0"), report);
        assertTrue(report.contains("atomic scan  the books agree"), report);
        assertTrue(report.contains("atomic scan  0 saw money received before it was sent"), report);
        assertTrue(report.matches("(?s).*The cluster has stopped.\\s+the proof +the books agree.*"), report);
        assertEquals(
                3,
                Verifier.trusting(dir.resolve("cluster.json"))
                        .verify(dir.resolve("ledger.proof"))
                        .signers()
                        .size());
    }

    @Test
    void anAtomicAuditCatchesABankThatReallyInventsMoney() {
        try (InMemoryCluster cluster = InMemoryCluster.start(4)) {
            Bank payer = new Bank(cluster.member(0));
            Bank cheat = new Bank(cluster.member(1));
            payer.pay(cheat, 5);

            cheat.member()
                    .update(BankTotals.OBJECT, BankTotals.NONE.afterReceiving(0, 500))
                    .join();

            assertEquals(
                    List.of(new Auditor.Finding(0, 1, 5, 500)), new Auditor(List.of(payer, cheat)).auditAtomically());
        }
    }
}
