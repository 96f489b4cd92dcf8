package io.stillframe.demo.page;

import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The download of a proof, and its check against the files that a visitor chooses. */
interface ProofCases extends PageCases {

    @Test
    default void aDownloadedProofHoldsUnderTheVisitorsClusterFileUntilItIsChanged() throws Exception {
        String name = "proved/<b>ö";
        put(1, name, "\"<i>12</i>\"");
        visit(cluster().member(0), name);
        Path proof = download();
        browser().sees("#verdict", "Choose your cluster file.");

        browser()
                .find("#cluster-file")
                .sendKeys(cluster().dir().resolve("cluster.json").toString());
        browser().sees("#verdict", "The proof holds.");
        browser().seesExactly("#proved tbody :is(th, .value)", name, "\"<i>12</i>\"");
        browser().sees("#proved", new JsonObject(Files.readString(proof)).getString("nonce"));

        Path forged = Files.writeString(
                temp().resolve("forged.json"), Files.readString(proof).replace("<i>12", "<i>13"));
        browser().find("#proof-file").sendKeys(forged.toString());
        browser().sees("#verdict", "The proof is refused:");
        browser().seesExactly("#proved *");

        browser().paste("#object", "..");
        browser().find("#object").sendKeys(Keys.ENTER);
        browser().find("#download").click();
        browser().sees("#proved", "every member's segment of ..");
    }

    @Test
    default void anOldProofIsNotDownloadedAsANewOne() {
        visit(cluster().member(0), "replayed");
        browser()
                .run(
                        "const real = fetch; window.fetch = (url, how) => real(url.replace(/proof=.*/, 'proof=old'), how)");

        browser().find("#download").click();

        browser().sees("#download-outcome", "No proof: the member did not answer with a proof of this request");
    }

    private Path download() {
        browser().find("#download").click();
        browser().sees("#download-outcome", "Downloaded.");
        Path file = browser()
                .downloads()
                .resolve(browser().texts("#download-outcome").get(0).split(" ", -1)[1]);
        await().atMost(Browser.TIMEOUT).until(() -> Files.exists(file) && Files.size(file) > 0);
        return file;
    }
}
