package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.agreement.simulator.Steering.Plan;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Tagged;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The plans of the adversaries that need no memory. */
final class Tactics {
    private Tactics() {}

    static Plan none(Board board) {
        return new Plan(List.of(), List.of());
    }

    static Plan splitHigh(Board board) {
        return each(board, aim -> aim.high(board, board.some()));
    }

    static Plan splitLow(Board board) {
        return each(board, aim -> aim.low(board, board.some()));
    }

    static Plan random(Board board) {
        return each(board, aim -> anyhow(board, aim));
    }

    static Plan equivocate(Board board) {
        List<Aim> aims = new ArrayList<>();
        for (Aim aim : admissible(board)) {
            List<Member> camp = board.some(board.running, board.justEnough());
            List<Member> rest = board.running.stream()
                    .filter(member -> !camp.contains(member))
                    .toList();
            aims.add(new Aim(aim.leader(), aim.claim(), camp, camp, camp));
            if (!board.sets()) {
                Claim<Atoms> rival = Claim.of(aim.leader(), valueFor(board, aim.leader(), 1));
                // If no correct member gets the rival first-hand, only those that it is forwarded to know of it.
                aims.add(new Aim(aim.leader(), rival, board.random.nextInt(3) == 0 ? List.of() : rest, rest, rest));
            }
        }
        return new Plan(aims, board.some());
    }

    static Plan inject(Board board) {
        List<Aim> aims = new ArrayList<>(board.turn == 0 ? admissible(board) : List.of());
        for (int liar : board.liars) {
            Atoms late = board.madeUp(liar, 1 + board.turn);
            int group = board.any(groups(board));
            if (board.turn > 0) {
                aims.add(Aim.openly(board, liar, new Claim<>(group, new Tagged<>(liar, late))));
            }
            Claim<Atoms> forged = new Claim<>(group, new Tagged<>(board.any(board.running).id, late));
            aims.add(new Aim(liar, forged, board.sets() ? board.running : List.of(), board.running, board.running));
        }
        return new Plan(aims, List.of());
    }

    static Plan lieAboutLabels(Board board) {
        if (!board.sets()) {
            return random(board);
        }
        List<Aim> aims = new ArrayList<>();
        for (int group : groups(board)) {
            for (Claim<Atoms> claim : Claim.all(group, board.planted)) {
                aims.add(anyhow(board, Aim.openly(board, board.any(board.liars), claim)));
            }
        }
        return new Plan(aims, board.some());
    }

    static Function<Board, Plan> inflateUntil(int turn) {
        return board -> {
            List<Member> dupes = board.some(board.running, board.running.size() - 1);
            List<Aim> aims = new ArrayList<>();
            for (Aim aim : admissible(board)) {
                if (board.turn < turn) {
                    aims.add(aim.low(board, board.turn == 0 ? dupes : board.admitting(aim.leader(), aim.claim())));
                } else if (board.random.nextBoolean()) {
                    aims.add(aim.high(board, board.some()));
                }
            }
            return new Plan(aims, board.turn < turn ? board.running : List.of());
        };
    }

    /** Keeps all the liars' values at grade 1 or 0, but for one liar's at each level. */
    static Plan revealOneEachLevel(Board board) {
        List<Member> dupes = board.some(board.running, board.running.size() - 1);
        int spent = board.turn == 0 ? -1 : board.liars.get((board.turn - 1) % board.liars.size());
        return each(
                board, aim -> aim.claim().proposer() == spent ? aim.high(board, board.some()) : aim.low(board, dupes));
    }

    private static Plan each(Board board, UnaryOperator<Aim> steer) {
        return new Plan(admissible(board).stream().map(steer).toList(), board.some());
    }

    private static Aim anyhow(Board board, Aim aim) {
        return switch (board.random.nextInt(6)) {
            case 0 -> aim;
            case 1, 2 -> aim.high(board, board.some());
            case 3 -> aim.low(board, board.some());
            case 4 -> aim.low(board, board.running);
            default -> new Aim(aim.leader(), aim.claim(), board.some(), board.some(), board.some());
        };
    }

    /** What the liars can lead in this gradecast with some hope: a value each, or every planted value in any group. */
    private static List<Aim> admissible(Board board) {
        List<Aim> aims = new ArrayList<>();
        if (!board.sets()) {
            board.liars.forEach(liar -> aims.add(Aim.openly(board, liar, Claim.of(liar, valueFor(board, liar, 0)))));
            return aims;
        }
        for (int group = 0; group < board.scenario.n(); group++) {
            for (Claim<Atoms> claim : Claim.all(group, board.planted)) {
                board.liars.stream()
                        .filter(liar -> !board.admitting(liar, claim).isEmpty())
                        .findFirst()
                        .ifPresent(liar -> aims.add(Aim.openly(board, liar, claim)));
            }
        }
        return aims;
    }

    /** A new value at first. Later, one from the safe lattice, and if possible one that liars put there. */
    private static Atoms valueFor(Board board, int liar, int variant) {
        List<Claim<Atoms>> safe = List.copyOf(board.graded());
        if (safe.isEmpty()) {
            return board.madeUp(liar, variant);
        }
        List<Claim<Atoms>> theirs = safe.stream()
                .filter(claim -> board.liars.contains(claim.proposer()))
                .toList();
        Atoms value = board.any(theirs.isEmpty() ? safe : theirs).value();
        return board.random.nextInt(4) == 0 ? value.with(board.any(safe).value()) : value;
    }

    private static List<Integer> groups(Board board) {
        Set<Integer> groups = new TreeSet<>(Set.of(0));
        board.running.forEach(member -> member.led.forEach(claim -> groups.add(claim.group())));
        return List.copyOf(groups);
    }
}
