package io.stillframe.demo.page;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.security.auth.module.UnixSystem;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;

/** Headless Chromium, as it is installed on this machine. Nothing is downloaded, and a missing browser is a failure. */
final class Browser implements AutoCloseable {
    static final Duration TIMEOUT = Duration.ofSeconds(60);

    /** It leads to loopback, but the browser treats it as any host on plain HTTP. */
    static final String UNTRUSTED_HOST = "stillframe.test";

    private final Path downloads;
    private final ChromeDriverService service;
    private final RemoteWebDriver driver;

    Browser(Path profile) throws IOException {
        downloads = profile.resolve("downloads");
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium", "chromium-browser", "google-chrome"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-smooth-scrolling",
                        "--disable-extensions",
                        "--window-size=1280,1000",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP " + UNTRUSTED_HOST + " 127.0.0.1",
                        "--user-data-dir=" + profile);
        if (new UnixSystem().getUid() == 0) {
            options.addArguments("--no-sandbox"); // Chromium will not start as root otherwise.
        }
        options.setExperimentalOption("prefs", Map.of("download.default_directory", downloads.toString()));
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
        service = new ChromeDriverService.Builder()
                .usingDriverExecutable(onPath("chromedriver"))
                .usingAnyFreePort()
                .build();
        service.start();
        try {
            driver = new RemoteWebDriver(service.getUrl(), options, false);
        } catch (RuntimeException failure) {
            service.stop();
            throw failure;
        }
    }

    private static File onPath(String... names) {
        return Stream.of(names)
                .flatMap(name -> Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                        .map(dir -> Path.of(dir, name)))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(
                        () -> new AssertionError(names[0] + " is not on PATH: install chromium and chromium-driver"))
                .toFile();
    }

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(TIMEOUT)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(30))
                .pollInSameThread()
                .untilAsserted(assertion);
    }

    /** Loads a page again, in a wide window and with a clean console. */
    void open(URI url) {
        leave();
        if ((Boolean) run("return document.hidden || innerWidth < 1000")) {
            resize(1280);
        }
        driver.get(url.toString());
    }

    void leave() {
        driver.get("about:blank");
        var unused = complaints();
    }

    /** Also brings a hidden window back. */
    void resize(int width) {
        driver.manage().window().setSize(new Dimension(width, 1000));
    }

    void hide() {
        driver.manage().window().minimize();
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    WebElement focused() {
        return driver.switchTo().activeElement();
    }

    void type(String selector, CharSequence... keys) {
        find(selector).clear();
        find(selector).sendKeys(keys);
    }

    /** Unlike typing, this takes any character. */
    void paste(String selector, String text) {
        run("arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))", find(selector), text);
    }

    /** Drops a file on an element. Its content is the value of a JavaScript expression. */
    void drop(String selector, String content) {
        run("""
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File([%s], 'dropped.json'));
                arguments[0].dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}))""".formatted(content), find(selector));
    }

    Path downloads() {
        return downloads;
    }

    /** Runs a script in the page, and waits for a promise that it returns. */
    Object run(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    /** The text of each matching element that is visible, all read at one instant. */
    List<String> texts(String selector) {
        String script = """
                return [...document.querySelectorAll(arguments[0])]
                    .filter((element) => element.checkVisibility())
                    .map((element) => element.innerText ?? element.textContent)""";
        return ((List<?>) run(script, selector)).stream().map(String::valueOf).toList();
    }

    /** Waits until some matching element shows this among its text. */
    void sees(String selector, String text) {
        eventually(() -> {
            List<String> shown = texts(selector);
            assertTrue(shown.stream().anyMatch(each -> each.contains(text)), selector + " shows " + shown);
        });
    }

    /** Waits until the matching elements show exactly these. */
    void seesExactly(String selector, String... texts) {
        eventually(() -> assertEquals(Arrays.asList(texts), texts(selector)));
    }

    /** The console's warnings and errors since it was last asked: exceptions, policy violations, failed requests. */
    List<String> complaints() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .filter(entry -> entry.getLevel().intValue() >= Level.WARNING.intValue())
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        try {
            driver.quit();
        } finally {
            service.stop();
        }
    }
}
