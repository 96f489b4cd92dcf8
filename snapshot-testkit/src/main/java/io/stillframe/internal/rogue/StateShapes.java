package io.stillframe.internal.rogue;

import io.stillframe.internal.request.Names;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.state.Branch;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Tree;
import io.stillframe.internal.state.Work;
import io.stillframe.internal.trust.Limits;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Builds legal states of a chosen cost. Their versions are far older than their stamps, and all segments of a state share
 * one array as their value, so a full quota costs the rogue much less than its victims.
 */
final class StateShapes {
    /** In rising order. */
    private static final String DIGITS = "0123456789:ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz";

    private static final int NAME_BYTES = 5;
    private static final long WORK_BESIDE_VALUE = Work.LEAF + Work.BRANCH + NAME_BYTES;

    /** Each of these first differs from '5' in another bit, so one character of a name adds seven branches to a comb. */
    private static final List<String> COMB_TEETH = List.of("a", "", "-", "8", "0", "6", "4");

    private final Budgets budgets;
    private final Limits limits;
    private final int combLength;
    private final int combs;

    StateShapes(RogueContext context) {
        this.budgets = context.budgets;
        this.limits = context.cluster.limits();
        long workPerCharacter = COMB_TEETH.size() * Work.BRANCH;
        // Short enough for a change to a few combs to fit a window, and for one to take a small part of the quota.
        long room = Math.min(budgets.window() / 4 / workPerCharacter, limits.stateBytes() / 8 / combBytes(1));
        this.combLength = (int) Math.min(Names.MAX_LENGTH - NAME_BYTES, room);
        long workPerComb = combLength * (workPerCharacter + 1) + WORK_BESIDE_VALUE + 2 * Work.BRANCH;
        // The paths to the combs pass through the rest of the state.
        long fitting = (budgets.window() - 8 * Work.BRANCH) / workPerComb;
        this.combs = (int) Math.min(fitting, limits.stateBytes() / 4 / combBytes(combLength + 1));
    }

    /** The size of a value of which four fit a window. */
    int largeValue() {
        return (int) Math.min(limits.valueBytes(), budgets.window() / 4 - WORK_BESIDE_VALUE - 2 * Work.BRANCH);
    }

    /** A state that takes just under this much work to build, or else a full quota. */
    MemberState under(long work, int valueBytes, long version) {
        return addUnder(MemberState.EMPTY, 's', work, valueBytes, version);
    }

    /** A state that takes just over this much work to build, or else a full quota. */
    MemberState over(long work, int valueBytes, long version) {
        return under(work + 2 * (WORK_BESIDE_VALUE + valueBytes), valueBytes, version);
    }

    /** Adds segments until the quota is full. */
    MemberState fill(MemberState base, int valueBytes, long version) {
        return addUnder(base, 's', Long.MAX_VALUE, valueBytes, version);
    }

    /** Adds segments for just under this much work, with a first letter that is above all in the base. */
    MemberState addUnder(MemberState base, char letter, long work, int valueBytes, long version) {
        // Leaves room for the segment of a decoy.
        long room = limits.stateBytes() - base.bytes() - 2L * Leaf.OVERHEAD_BYTES;
        long count = Math.min(
                work / (WORK_BESIDE_VALUE + valueBytes), room / (Leaf.OVERHEAD_BYTES + NAME_BYTES + valueBytes));
        byte[] value = value(valueBytes);
        List<Leaf> leaves = new ArrayList<>();
        base.from("").forEachRemaining(leaves::add);
        for (int i = 0; i < count; i++) {
            leaves.add(new Leaf(name(letter, i), version, value));
        }
        return new MemberState(leaves.isEmpty() ? null : tree(leaves));
    }

    /** Names that make the deepest paths that a tree can have: as many as a delta can rebuild within a window. */
    MemberState combs() {
        byte[] value = value(1);
        List<Leaf> leaves = new ArrayList<>();
        for (int comb = 0; comb < combs; comb++) {
            for (int length = 0; length < combLength; length++) {
                for (String tooth : COMB_TEETH) {
                    leaves.add(new Leaf(combName(comb, length) + tooth, 1, value));
                }
            }
        }
        leaves.sort((a, b) -> Arrays.compareUnsigned(a.key(), b.key()));
        return withCombEnds(new MemberState(leaves.isEmpty() ? null : tree(leaves)), 1);
    }

    /** Writes the deepest segment of each comb: a few bytes, for which every branch of the comb is built again. */
    MemberState withCombEnds(MemberState state, long version) {
        MemberState changed = state;
        for (int comb = 0; comb < combs; comb++) {
            changed = changed.with(new Leaf(combName(comb, combLength), version, value(1)));
        }
        return changed;
    }

    private static long combBytes(int length) {
        return (long) length * COMB_TEETH.size() * (Leaf.OVERHEAD_BYTES + Names.MAX_LENGTH);
    }

    private static String combName(int comb, int length) {
        return name('c', comb) + "5".repeat(length);
    }

    private static String name(char letter, int number) {
        char[] name = new char[NAME_BYTES];
        name[0] = letter;
        for (int i = NAME_BYTES - 1, rest = number; i > 0; i--, rest /= DIGITS.length()) {
            name[i] = DIGITS.charAt(rest % DIGITS.length());
        }
        return new String(name);
    }

    /** An array of digits, which takes longer to check than a string of the same size. */
    private static byte[] value(int bytes) {
        String json =
                bytes < 3 ? "1".repeat(bytes) : "[" + "1,".repeat((bytes - 3) / 2) + "1".repeat(2 - bytes % 2) + "]";
        return json.getBytes(StandardCharsets.US_ASCII);
    }

    /** Builds each branch once, where adding the segments one by one would copy a path for each. */
    private static Tree tree(List<Leaf> sorted) {
        if (sorted.size() == 1) {
            return sorted.get(0);
        }
        byte[] first = sorted.get(0).key();
        int bit = Tree.firstDifference(first, sorted.get(sorted.size() - 1).key());
        int lastOnLeft = 0;
        int middle = sorted.size() - 1;
        while (middle - lastOnLeft > 1) {
            int probe = (lastOnLeft + middle) / 2;
            if (Tree.firstDifference(first, sorted.get(probe).key()) == bit) {
                middle = probe;
            } else {
                lastOnLeft = probe;
            }
        }
        return Branch.of(tree(sorted.subList(0, middle)), tree(sorted.subList(middle, sorted.size())));
    }
}
