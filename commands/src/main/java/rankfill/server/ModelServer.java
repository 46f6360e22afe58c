package rankfill.server;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.HostPort;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.backend.Messages;
import rankfill.internal.ids.Chunk;
import rankfill.internal.storage.Location;

/** Internal: serves the model in a folder over HTTP, and follows its replacements. */
public final class ModelServer implements AutoCloseable {
  private static final Duration IDLE_TIMEOUT = Duration.ofSeconds(30);

  /** How long the requests under way get, once the process is told to end. */
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

  private static final int CONNECTION_BACKLOG = 1024;

  private final ModelWatcher watcher;
  private final Server server;
  private final String url;

  /**
   * Loads the model and starts to listen.
   *
   * @param exclude pairs that lists leave out
   * @param port 0 for any free one
   * @param interval how often to look for a new model
   */
  public ModelServer(
      Location model,
      List<Chunk> exclude,
      String host,
      int port,
      Duration interval,
      Messages messages)
      throws IOException {
    watcher = new ModelWatcher(model, exclude, interval, messages);
    // Threads only compute, so more than a few for each core would gain nothing.
    server =
        new Server(new QueuedThreadPool(8 + 2 * Runtime.getRuntime().availableProcessors(), 4));
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    ServerConnector connector = new ServerConnector(server, new HttpConnectionFactory(http));
    connector.setHost(host);
    connector.setPort(port);
    connector.setIdleTimeout(IDLE_TIMEOUT.toMillis());
    connector.setShutdownIdleTimeout(100);
    connector.setAcceptQueueSize(CONNECTION_BACKLOG);
    server.addConnector(connector);
    server.setHandler(new GracefulHandler(new Routes(watcher::current)));
    server.setErrorHandler(Routes::handleError);
    server.setStopTimeout(STOP_TIMEOUT.toMillis());
    server.setStopAtShutdown(true);
    try {
      server.start();
    } catch (Exception e) {
      close();
      // No cause, or the bad choice of an address would count as a failure of the network.
      throw new InvalidInputException(
          "Cannot listen on " + host + ", port " + port + ": " + Failures.rootMessage(e) + ".");
    }
    url = "http://" + HostPort.normalizeHost(host) + ":" + connector.getLocalPort();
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
    LifeCycle.stop(server);
  }
}
