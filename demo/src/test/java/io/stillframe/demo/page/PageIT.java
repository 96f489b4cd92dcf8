package io.stillframe.demo.page;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.internal.rogue.Behaviour;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** The web page, in a real browser, on four real processes of which member 3 equivocates. */
@Tag("browser")
class PageIT implements AccessCases, NameCases, ProofCases, StatusCases, ValueCases, VerifierCases, WriteCases {
    @TempDir
    static Path temp;

    private static Browser browser;
    private static LocalCluster cluster;
    private static FileSite site;

    @BeforeAll
    static void start() throws Exception {
        site = new FileSite();
        FutureTask<Browser> starting = new FutureTask<>(() -> new Browser(temp.resolve("profile")));
        new Thread(starting).start();
        try {
            cluster = LocalCluster.start(ClusterPlan.of(4, temp).withRogue(3, Behaviour.EQUIVOCATE));
        } finally {
            browser = starting.get();
        }
    }

    @AfterAll
    static void stop() throws Exception {
        try (AutoCloseable files = site;
                AutoCloseable members = cluster;
                AutoCloseable chromium = browser) {
            // Closes whichever of them was started.
        }
    }

    @AfterEach
    void theConsoleIsClean() {
        assertEquals(List.of(), browser.complaints());
    }

    @Override
    public Browser browser() {
        return browser;
    }

    @Override
    public LocalCluster cluster() {
        return cluster;
    }

    @Override
    public Path temp() {
        return temp;
    }

    @Override
    public FileSite site() {
        return site;
    }
}
