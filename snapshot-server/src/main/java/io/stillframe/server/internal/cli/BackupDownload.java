package io.stillframe.server.internal.cli;

import io.stillframe.StillframeException;
import io.stillframe.client.internal.TrustedCertificates;
import io.stillframe.client.internal.UnderscoreHost;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.json.Printable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.UnknownHostException;
import javax.net.ssl.HttpsURLConnection;

/** The body of {@code GET /v1/backup}, as a stream. {@link HttpURLConnection} can bound each wait within a body. */
final class BackupDownload {
    private static final int MAX_PROBLEM_BYTES = 64 << 10;

    private BackupDownload() {}

    static InputStream open(Endpoint member, String nonce) throws IOException {
        var connection =
                (HttpURLConnection) URI.create(UnderscoreHost.reachable(member.url()) + "/v1/backup?proof=" + nonce)
                        .toURL()
                        .openConnection();
        if (connection instanceof HttpsURLConnection https && member.certificate() != null) {
            https.setSSLSocketFactory(
                    TrustedCertificates.only(member.certificate(), member.url()).getSocketFactory());
        }
        if (member.token() != null) {
            connection.setRequestProperty("Authorization", "Bearer " + member.token());
        }
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout((int) member.timeout().toMillis());
        connection.setReadTimeout((int) member.timeout().toMillis());
        int status;
        try {
            status = connection.getResponseCode();
        } catch (IOException e) {
            throw new IOException(
                    "cannot reach " + member + ": "
                            + (e instanceof UnknownHostException ? "its host name does not resolve" : CliText.cause(e)),
                    e);
        }
        if (status != HttpURLConnection.HTTP_OK) {
            throw new IOException(refusal(connection, status)
                    + (status == HttpURLConnection.HTTP_UNAVAILABLE ? " (backup --dir needs no quorum)" : ""));
        }
        return new FilterInputStream(connection.getInputStream()) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                try {
                    return in.read(bytes, offset, length);
                } catch (IOException e) {
                    throw new IOException("the connection to " + member + " broke: " + CliText.cause(e), e);
                }
            }
        };
    }

    private static String refusal(HttpURLConnection connection, int status) throws IOException {
        try (InputStream body = connection.getErrorStream()) {
            return Printable.of(JsonFields.find(
                    body == null ? new byte[0] : body.readNBytes(MAX_PROBLEM_BYTES), JsonReader::string, "detail"));
        } catch (StillframeException notAProblemDocument) {
            return "the answer was HTTP " + status + ", and not from a Stillframe member";
        }
    }
}
