package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.json.Spelling;

/** What is checked in every run. */
public enum Property {
    /** Of any two correct decisions, one is at most the other. */
    COMPARABILITY,
    /** A correct member decides at least what it proposed. */
    DOWNWARD_VALIDITY,
    /** The decisions hold the correct proposals and at most one more value for each liar. */
    UPWARD_VALIDITY,
    /** Each correct decision is at least every correct proposal. */
    INCLUSION,
    /** Each correct member decides and halts within the paper's bounds. */
    ROUNDS,
    /** Every gradecast meets the guarantees of its grades. */
    GRADES,
    /** A correct member's message stays within the limits that its receivers enforce. */
    MESSAGE_SIZE;

    @Override
    public String toString() {
        return Spelling.of(this).replace('-', ' ');
    }
}
