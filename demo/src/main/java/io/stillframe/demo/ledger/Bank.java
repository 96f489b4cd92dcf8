package io.stillframe.demo.ledger;

import io.stillframe.Stillframe;
import java.util.function.UnaryOperator;

/** One member's owner. It writes only its own totals, and trusts no other bank to write them for it. */
final class Bank {
    private final Stillframe member;
    private final int number;
    private BankTotals totals = BankTotals.NONE;

    /** Starts with no payments. */
    Bank(Stillframe member) {
        this.member = member;
        this.number = member.update(BankTotals.OBJECT, totals).join().member();
    }

    int number() {
        return number;
    }

    Stillframe member() {
        return member;
    }

    /** The payee hears of a payment only after the payer has published it. So at no instant is more received than sent. */
    void pay(Bank payee, long amount) {
        publish(books -> books.afterSending(payee.number, amount));
        payee.publish(books -> books.afterReceiving(number, amount));
    }

    private synchronized void publish(UnaryOperator<BankTotals> entry) {
        totals = entry.apply(totals);
        member.update(BankTotals.OBJECT, totals).join();
    }
}
