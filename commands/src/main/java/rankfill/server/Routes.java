package rankfill.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.NanoTime;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Heap;
import rankfill.internal.json.Records;

/**
 * Takes each request along its {@link Route} to the {@link Answers}, and sends the reply or the
 * error. No thread ever waits for a client, to read or to write.
 */
final class Routes extends Handler.Abstract {
  private static final String JSON = "application/json";

  /** The heap for each large body that is parsed, since JSON can take 30 times its bytes. */
  private static final long HEAP_PER_LARGE_BODY = 256L << 20;

  private final Supplier<Answers> answers;
  private final ByteBudget budget;
  private final ServerMetrics metrics;
  private final Consumer<String> warnings;
  private final byte[] openApi;
  private final Semaphore largeBodies =
      new Semaphore((int) Math.max(1, Heap.limit() / HEAP_PER_LARGE_BODY));

  Routes(
      Supplier<Answers> answers,
      ByteBudget budget,
      ServerMetrics metrics,
      Consumer<String> warnings)
      throws IOException {
    this.answers = answers;
    this.budget = budget;
    this.metrics = metrics;
    this.warnings = warnings;
    try (InputStream in = requireNonNull(Routes.class.getResourceAsStream("openapi.json"))) {
      openApi = in.readAllBytes();
    }
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) {
    Reply reply = new Reply(request, response, done);
    reply.attempt(reply::begin);
    return true;
  }

  /** Puts the errors that Jetty finds itself, such as a malformed request, in the same shape. */
  boolean handleError(Request request, Response response, Callback done) {
    int status =
        request.getAttribute(ErrorHandler.ERROR_EXCEPTION) instanceof HttpException known
            ? known.getCode()
            : response.getStatus();
    new Reply(request, response, done).refuse(status, HttpStatus.getMessage(status) + ".");
    return true;
  }

  /** The reply to one request, from its first byte until it has been sent. */
  private final class Reply {
    private final Request request;
    private final Response response;
    private final Callback done;
    private final ByteBudget.Lease lease = budget.new Lease();
    private @Nullable Route route;

    Reply(Request request, Response response, Callback done) {
      this.request = request;
      this.response = response;
      this.done = done;
    }

    /** Takes a step, and turns whatever goes wrong in it into an error reply. */
    void attempt(Runnable step) {
      try {
        step.run();
      } catch (Refusal e) {
        refuse(e.status, String.valueOf(e.getMessage()));
      } catch (InvalidInputException e) {
        refuse(HttpStatus.BAD_REQUEST_400, String.valueOf(e.getMessage()));
      } catch (OutOfMemoryError e) {
        warnings.accept("A request ran out of memory. Raise --driver-memory.");
        refuse(HttpStatus.SERVICE_UNAVAILABLE_503, "The server is short of memory.");
      } catch (RuntimeException e) {
        warnings.accept("A request failed: " + e);
        refuse(HttpStatus.INTERNAL_SERVER_ERROR_500, e.toString());
      }
    }

    void begin() {
      Route found = findRoute();
      route = found;
      if (found.hasBody()) {
        require(Arguments.query(request).isEmpty(), "A POST has all its settings in the body.");
        read(found, new BodyReader(request, lease));
      } else {
        answer(found, () -> new Arguments(Arguments.query(request), found.keys));
      }
    }

    private Route findRoute() {
      String path = Request.getPathInContext(request);
      List<Route> routes = Route.at(path);
      if (routes.isEmpty()) {
        List<String> paths = Arrays.stream(Route.values()).map(any -> any.path).distinct().toList();
        throw new Refusal(
            HttpStatus.NOT_FOUND_404, "The paths are " + String.join(", ", paths) + ".");
      }
      for (Route candidate : routes) {
        if (candidate.methods().anyMatch(request.getMethod()::equals)) {
          return candidate;
        }
      }
      String methods = routes.stream().flatMap(Route::methods).collect(Collectors.joining(", "));
      response.getHeaders().put(HttpHeader.ALLOW, methods);
      throw new Refusal(HttpStatus.METHOD_NOT_ALLOWED_405, path + " takes " + methods + ".");
    }

    private void read(Route found, BodyReader body) {
      if (!body.readAvailable()) {
        request.demand(() -> attempt(() -> read(found, body)));
        return;
      }
      int permits = body.size() > ByteBudget.SMALL ? 1 : 0;
      largeBodies.acquireUninterruptibly(permits);
      try {
        answer(found, () -> Arguments.ofBody(body.text(), found.keys));
      } finally {
        largeBodies.release(permits);
      }
    }

    /** The routes without arguments ignore a query, which probes and scrapers may add. */
    private void answer(Route found, Supplier<Arguments> arguments) {
      Answers model = answers.get();
      byte[] content =
          switch (found) {
            case PREDICT -> json(model.predict(arguments.get()));
            case PREDICT_PAIRS -> json(model.predictPairs(arguments.get()));
            case RECOMMEND, RECOMMEND_BY_POST -> json(counted(model.recommend(arguments.get())));
            case SIMILAR, SIMILAR_BY_POST -> json(model.similar(arguments.get()));
            case HEALTH -> json(model.health());
            case METRICS -> metrics.text();
            case OPENAPI -> openApi;
          };
      if (content.length > ByteBudget.SMALL) {
        lease.growTo(content.length);
      }
      send(HttpStatus.OK_200, found == Route.METRICS ? ServerMetrics.CONTENT_TYPE : JSON, content);
    }

    private Answers.ListReply counted(Answers.ListReply list) {
      if (list.source() != null) {
        metrics.fallbacks.inc();
      }
      return list;
    }

    void refuse(int status, String reason) {
      lease.release();
      if (status == HttpStatus.SERVICE_UNAVAILABLE_503) {
        response.getHeaders().put(HttpHeader.RETRY_AFTER, "1");
      }
      send(status, JSON, json(Map.of("error", reason)));
    }

    private void send(int status, String type, byte[] content) {
      metrics.count(
          route == null ? "other" : route.method,
          route == null ? "other" : route.path,
          status,
          NanoTime.since(request.getBeginNanoTime()) / 1e9);
      response.setStatus(status);
      response.getHeaders().put(HttpHeader.CONTENT_TYPE, type);
      response.getHeaders().put("X-Content-Type-Options", "nosniff");
      response.write(true, ByteBuffer.wrap(content), Callback.from(lease::release, done));
    }
  }

  private static byte[] json(Object value) {
    return (Records.write(value) + "\n").getBytes(UTF_8);
  }
}
