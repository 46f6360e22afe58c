package rankfill.server;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.internal.HttpConnection;
import org.eclipse.jetty.util.HostPort;
import org.eclipse.jetty.util.NanoTime;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.backend.Messages;

/** Internal: serves the model in a folder over HTTP, and follows its replacements. */
public final class ModelServer implements AutoCloseable {
  private static final Duration IDLE_TIMEOUT = Duration.ofSeconds(30);

  /** How long the requests under way get, once the process is told to end. */
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

  /** How long a connection that is between requests gets then. */
  private static final Duration IDLE_STOP_TIMEOUT = Duration.ofMillis(100);

  /** Failures that come with every request are reported this often, and flood no log. */
  private static final Duration BETWEEN_WARNINGS = Duration.ofSeconds(10);

  private static final int CONNECTION_BACKLOG = 1024;

  private final Messages messages;
  private final ModelWatcher watcher;
  private final Server server;
  private final String url;
  private long lastWarned = NanoTime.now() - BETWEEN_WARNINGS.toNanos();

  /**
   * How a server runs.
   *
   * @param port 0 for any free one
   * @param interval how often to look for a new model
   * @param requestLog the file to append a line to for each request, if any
   */
  public record ServerOptions(
      String host, int port, Duration interval, @Nullable Path requestLog) {}

  /** Loads the model and starts to listen. */
  public ModelServer(ModelSource source, ServerOptions options, Messages messages)
      throws IOException {
    this(source, options, new ByteBudget(ByteBudget.limitForHeap()), messages);
  }

  ModelServer(ModelSource source, ServerOptions options, ByteBudget budget, Messages messages)
      throws IOException {
    this.messages = messages;
    // Threads only compute, so more than a few for each core would gain nothing.
    server =
        new Server(new QueuedThreadPool(8 + 2 * Runtime.getRuntime().availableProcessors(), 4));
    if (options.requestLog != null) {
      server.setRequestLog(new RequestLogFile(options.requestLog, this::warnSparingly));
    }
    ServerMetrics metrics = new ServerMetrics();
    watcher = new ModelWatcher(source, options.interval, metrics, messages);
    metrics.gauge(
        "rankfill_model_age_seconds",
        "The time since the model in use was written.",
        () -> (System.currentTimeMillis() - watcher.current().writtenAtMillis()) / 1e3);
    metrics.gauge(
        "rankfill_in_flight_bytes", "What the server holds for slow clients.", budget::held);
    Routes routes = new Routes(watcher::current, budget, metrics, this::warnSparingly);
    ServerConnector connector = connector(server, options);
    server.addConnector(connector);
    server.setHandler(routes);
    server.setErrorHandler(routes::handleError);
    server.setStopTimeout(STOP_TIMEOUT.toMillis());
    server.setStopAtShutdown(true);
    try {
      server.start();
    } catch (Exception e) {
      close();
      // No cause, or the bad choice of an address would count as a failure of the network.
      throw new InvalidInputException(
          "Cannot listen on %s, port %s: %s."
              .formatted(options.host, options.port, Failures.rootMessage(e)));
    }
    url = "http://" + HostPort.normalizeHost(options.host) + ":" + connector.getLocalPort();
  }

  private static ServerConnector connector(Server server, ServerOptions options) {
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    ServerConnector connector =
        new ServerConnector(server, new HttpConnectionFactory(http)) {
          /**
           * Jetty has one timeout for all connections when it stops. A short one would cut a
           * request whose client pauses, and a long one would make every stop wait for idle
           * clients. So only those between requests get the short one.
           */
          @Override
          public CompletableFuture<Void> shutdown() {
            CompletableFuture<Void> allClosed = super.shutdown();
            for (EndPoint client : getConnectedEndPoints()) {
              if (client.getConnection() instanceof HttpConnection connection
                  && (connection.getParser().isStart() || client.isOutputShutdown())) {
                client.setIdleTimeout(IDLE_STOP_TIMEOUT.toMillis());
              }
            }
            return allClosed;
          }
        };
    connector.setHost(options.host);
    connector.setPort(options.port);
    connector.setIdleTimeout(IDLE_TIMEOUT.toMillis());
    connector.setShutdownIdleTimeout(IDLE_TIMEOUT.toMillis());
    connector.setAcceptQueueSize(CONNECTION_BACKLOG);
    return connector;
  }

  private synchronized void warnSparingly(String warning) {
    if (NanoTime.since(lastWarned) >= BETWEEN_WARNINGS.toNanos()) {
      lastWarned = NanoTime.now();
      messages.warn(warning);
    }
  }

  public String url() {
    return url;
  }

  /** Returns when the server has stopped, or the thread is interrupted. */
  public void await() {
    try {
      server.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    watcher.close();
    try {
      server.stop();
    } catch (TimeoutException e) {
      messages.warn("The server has stopped before all of its clients were done.");
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
