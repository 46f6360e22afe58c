package rankfill.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.Consumer;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.RequestLog;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.NanoTime;
import org.eclipse.jetty.util.component.AbstractLifeCycle;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.json.Records;

/**
 * Internal: appends a line of JSON to a file for each request. In JSON, nothing that a client sends
 * can pass for another field or line.
 */
public final class RequestLogFile extends AbstractLifeCycle implements RequestLog {
  private final OutputStream file;
  private final Consumer<String> warnings;

  /** One request. The component names are the public JSON keys. */
  public record LogLine(
      String time,
      String client,
      String method,
      String target,
      int status,
      long bytes,
      double milliseconds) {}

  RequestLogFile(Path path, Consumer<String> warnings) {
    this.warnings = warnings;
    try {
      file = new FileOutputStream(path.toFile(), true);
    } catch (IOException e) {
      throw new InvalidInputException("Cannot write the request log: " + Failures.rootMessage(e));
    }
  }

  @Override
  public void log(Request request, Response response) {
    LogLine line =
        new LogLine(
            Instant.ofEpochMilli(Request.getTimeStamp(request)).toString(),
            Request.getRemoteAddr(request),
            request.getMethod(),
            request.getHttpURI().getPathQuery(),
            response.getStatus(),
            Response.getContentBytesWritten(response),
            Math.round(NanoTime.since(request.getBeginNanoTime()) / 1e3) / 1e3);
    try {
      write((Records.write(line) + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      warnings.accept("Cannot write the request log: " + Failures.rootMessage(e));
    }
  }

  private synchronized void write(byte[] line) throws IOException {
    file.write(line);
  }

  @Override
  protected void doStop() throws IOException {
    file.close();
  }
}
