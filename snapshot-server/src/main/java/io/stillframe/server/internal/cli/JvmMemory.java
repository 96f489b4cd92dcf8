package io.stillframe.server.internal.cli;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.JMRuntimeException;
import javax.management.ObjectName;

/** What {@code serve} asks of HotSpot's memory. On another JVM it does what the standard methods allow. */
final class JvmMemory {
    private static final System.Logger LOG = System.getLogger(JvmMemory.class.getName());
    private static final String MIN_FREE = "MinHeapFreeRatio";
    private static final String MAX_FREE = "MaxHeapFreeRatio";

    private JvmMemory() {}

    /** What {@code -Xmx} says. {@link Runtime#maxMemory} leaves out a survivor space. */
    static long maxHeap() {
        try {
            return Long.parseLong(hotSpot().getVMOption("MaxHeapSize").getValue());
        } catch (IllegalArgumentException | LinkageError notHotSpot) {
            return Runtime.getRuntime().maxMemory();
        }
    }

    /** Collects all garbage, and gives the free memory to the operating system. */
    static void shrink() {
        try {
            collectLeavingLittleFree(hotSpot());
        } catch (IllegalArgumentException | LinkageError notHotSpot) {
            System.gc();
        }
        try {
            ManagementFactory.getPlatformMBeanServer()
                    .invoke(
                            new ObjectName("com.sun.management:type=DiagnosticCommand"),
                            "systemTrimNativeHeap",
                            null,
                            null);
        } catch (JMException | JMRuntimeException | LinkageError e) {
            LOG.log(System.Logger.Level.DEBUG, "this JVM cannot trim its native heap", e);
        }
    }

    /** The usual ratios keep more free heap than is in use, so that a growing member seldom collects. */
    private static void collectLeavingLittleFree(HotSpotDiagnosticMXBean jvm) {
        String min = jvm.getVMOption(MIN_FREE).getValue();
        String max = jvm.getVMOption(MAX_FREE).getValue();
        // The minimum may never be above the maximum, which fixes the order.
        jvm.setVMOption(MIN_FREE, "0");
        jvm.setVMOption(MAX_FREE, "20");
        try {
            System.gc();
        } finally {
            jvm.setVMOption(MAX_FREE, max);
            jvm.setVMOption(MIN_FREE, min);
        }
    }

    private static HotSpotDiagnosticMXBean hotSpot() {
        return ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    }
}
