package io.stillframe.internal.simulation;

import io.stillframe.internal.epoch.Effects;
import io.stillframe.internal.epoch.Member;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.state.Branch;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.Tree;
import io.stillframe.internal.transfer.FetchResponder;
import io.stillframe.internal.transfer.Transfer;
import io.stillframe.internal.trust.Cluster;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Measures the states that a member keeps alive, by following its references as a garbage collector would. It reads
 * none of the core's accounts, so it also finds a state in a place that no budget covers.
 *
 * <p>A tree belongs to the owner of the nearest stamp on the path that leads to it.
 */
final class HeapWalk {
    /** A state has one branch for each leaf, so a single state measures what it counts towards the quota. */
    private static final int BRANCH_BYTES = Leaf.OVERHEAD_BYTES / 2;

    private static final ClassValue<List<Field>> REFERENCES = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            List<Field> fields = new ArrayList<>();
            for (Class<?> at = type; at != null && at.getName().startsWith("io.stillframe."); at = at.getSuperclass()) {
                for (Field field : at.getDeclaredFields()) {
                    if (!Modifier.isStatic(field.getModifiers())
                            && !field.getType().isPrimitive()) {
                        field.setAccessible(true);
                        fields.add(field);
                    }
                }
            }
            return List.copyOf(fields);
        }
    };

    /** What holds the states that are being fetched, staged or served. */
    private static final Set<String> IN_TRANSFER = Set.of(
            Transfer.class.getName(), Staging.class.getPackageName() + ".Candidate", FetchResponder.class.getName());

    /**
     * The bytes of one owner's states.
     *
     * @param withoutTransfers what would be left if all transfers ended
     */
    record Usage(long total, long withoutTransfers) {}

    private record Reference(Object target, int owner) {}

    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>(2048));
    private final Deque<Reference> ahead = new ArrayDeque<>();
    private final Deque<Reference> transfers = new ArrayDeque<>();
    private final long[] bytes;

    private HeapWalk(int n) {
        this.bytes = new long[n];
    }

    /** Measures the distinct tree nodes that can be reached from member {@code me}, for each of the n owners. */
    static List<Usage> measure(Member member, int me, int n) {
        HeapWalk walk = new HeapWalk(n);
        walk.follow(member, me);
        walk.visitAll(walk.ahead);
        long[] forRounds = walk.bytes.clone();
        while (!walk.transfers.isEmpty()) {
            walk.visitAll(walk.transfers);
            walk.visitAll(walk.ahead);
        }
        return IntStream.range(0, n)
                .mapToObj(owner -> new Usage(walk.bytes[owner], forRounds[owner]))
                .toList();
    }

    private void visitAll(Deque<Reference> references) {
        while (!references.isEmpty()) {
            Reference next = references.remove();
            visit(next.target(), next.owner());
        }
    }

    private void follow(@Nullable Object target, int owner) {
        // The host is no part of the member. The other two are many, and hold no state.
        boolean skipped = target instanceof Effects || target instanceof Stamp || target instanceof Cluster;
        if (target != null && !skipped && seen.add(target)) {
            (IN_TRANSFER.contains(target.getClass().getName()) ? transfers : ahead).add(new Reference(target, owner));
        }
    }

    private void visit(Object object, int owner) {
        if (object instanceof Branch branch) {
            bytes[owner] += BRANCH_BYTES;
            follow(branch.left(), owner);
            follow(branch.right(), owner);
        } else if (object instanceof Tree leaf) {
            bytes[owner] += leaf.bytes() - BRANCH_BYTES;
        } else if (object instanceof Collection<?> collection) {
            collection.forEach(element -> follow(element, owner));
        } else if (object instanceof Map<?, ?> map) {
            map.forEach((key, value) -> {
                follow(key, owner);
                follow(value, ownerOf(key, owner));
            });
        } else if (object instanceof Object[] array) {
            visit(Arrays.asList(array), owner);
        } else if (object instanceof Optional<?> optional) {
            follow(optional.orElse(null), owner);
        } else {
            visitFields(object, owner);
        }
    }

    private void visitFields(Object object, int inherited) {
        List<@Nullable Object> values = new ArrayList<>();
        int owner = inherited;
        for (Field field : REFERENCES.get(object.getClass())) {
            try {
                Object value = field.get(object);
                values.add(value);
                owner = ownerOf(value, owner);
            } catch (IllegalAccessException e) {
                throw new LinkageError("cannot read " + field, e);
            }
        }
        for (Object value : values) {
            follow(value, owner);
        }
    }

    private static int ownerOf(@Nullable Object value, int otherwise) {
        if (value instanceof Stamped stamped) {
            return stamped.stamp().owner();
        }
        return value instanceof Stamp stamp ? stamp.owner() : otherwise;
    }
}
